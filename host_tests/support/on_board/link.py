"""Lets CPython and a MicroPython process use each other's objects. Runs on both."""

from array import array


def _set_item(target, key, value):
    target[key] = value


_PLAIN = (type(None), bool, int, float, str, bytes, bytearray, array, slice, range)
_OPERATIONS = {
    "call": lambda target, arguments, options: target(*arguments, **options),
    "getattr": getattr,
    "setattr": setattr,
    "getitem": lambda target, key: target[key],
    "setitem": _set_item,
    "list": list,
    "len": len,
    "bool": bool,
    "repr": repr,
}


class _Keys:
    def __getitem__(self, key):
        return key


class Remote:
    def __init__(self, link, number):
        object.__setattr__(self, "_remote", (link, number))

    def _ask(self, operation, *arguments):
        return self._remote[0].request(operation, self, *arguments)

    def __getattr__(self, name):
        link = self._remote[0]
        return link.errors[name] if name in link.errors else self._ask("getattr", name)

    def __setattr__(self, name, value):
        self._ask("setattr", name, value)

    def __call__(self, *arguments, **options):
        return self._ask("call", arguments, options)

    def __getitem__(self, key):
        return self._ask("getitem", key)

    def __setitem__(self, key, value):
        self._ask("setitem", key, value)

    def __iter__(self):
        return iter(self._ask("list"))

    def __len__(self):
        return self._ask("len")

    def __bool__(self):
        return self._ask("bool")

    def __repr__(self):
        return self._ask("repr")

    def __enter__(self):
        return self._ask("getattr", "__enter__")()

    def __exit__(self, *_):
        self._ask("getattr", "__exit__")(None, None, None)


class Link:
    """Plain data crosses by value, as Python source; anything else by reference."""

    def __init__(self, read, write, root, errors):
        self.errors = {error.__name__: error for error in errors}
        self.before_reply = None
        self._read, self._write = read, write
        self._exported = [root]
        self._numbers = {}
        self._remotes = {}
        self._names = {
            "mine": lambda number: self._exported[number],
            "theirs": self.remote,
            "keys": _Keys(),
            "array": array,
            "nan": float("nan"),
            "inf": float("inf"),
        }

    def remote(self, number):
        if number not in self._remotes:
            self._remotes[number] = Remote(self, number)
        return self._remotes[number]

    def _encode(self, value):
        kind = type(value)
        if kind is Remote:
            return "mine(%d)" % value._remote[1]
        if kind is memoryview:
            return repr(bytearray(value))
        if kind is slice:
            return "keys[%r:%r:%r]" % (value.start, value.stop, value.step)
        if kind in _PLAIN:
            return repr(value)
        if kind in (tuple, list):
            items = "".join([self._encode(item) + "," for item in value])
            return ("(%s)" if kind is tuple else "[%s]") % items
        if kind is dict:
            return "dict(%s)" % self._encode(list(value.items()))
        if id(value) not in self._numbers:
            self._numbers[id(value)] = len(self._exported)
            self._exported.append(value)
        return "theirs(%d)" % self._numbers[id(value)]

    def request(self, *message):
        self._write(self._encode(message))
        return self.serve()

    def serve(self):
        """Answers the other side's requests until a reply to ours arrives."""
        while True:
            message = eval(self._read(), self._names)
            if message[0] == "return":
                return message[1]
            if message[0] == "raise":
                raise self.errors.get(message[1], AssertionError)(*message[2])
            try:
                reply = ("return", _OPERATIONS[message[0]](*message[1:]))
            except BaseException as error:
                reply = ("raise", type(error).__name__, error.args)
            if self.before_reply:
                self.before_reply()
            self._write(self._encode(reply))


COMMON_ERRORS = (
    AttributeError,
    ImportError,
    IndexError,
    KeyboardInterrupt,
    OSError,
    RuntimeError,
    TypeError,
    ValueError,
)
