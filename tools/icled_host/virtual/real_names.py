"""The names that MicroPython 1.28 and CircuitPython 9.2 have on a Pico, by dir() on each.

Modules that CPython's library supplies whole are left out.
"""

import re

_MICROPYTHON = """
_thread: LockType allocate_lock exit get_ident stack_size start_new_thread
cryptolib: aes
deflate: AUTO DeflateIO GZIP RAW ZLIB
dht: DHT11 DHT22 DHTBase dht_readinto
ds18x20: DS18X20
framebuf: FrameBuffer FrameBuffer1 GS2_HMSB GS4_HMSB GS8 MONO_HLSB MONO_HMSB MONO_VLSB MVLSB
    RGB565
gc: collect disable enable isenabled mem_alloc mem_free threshold
io: BytesIO IOBase StringIO open
machine: ADC I2C I2CTarget I2S PWM PWRON_RESET Pin RTC SPI Signal SoftI2C SoftSPI Timer UART
    USBDevice WDT WDT_RESET bitstream bootloader deepsleep dht_readinto disable_irq enable_irq
    freq idle lightsleep mem16 mem32 mem8 reset reset_cause soft_reset time_pulse_us unique_id
machine.ADC: CORE_TEMP read_u16
machine.Pin: ALT ALT_GPCK ALT_I2C ALT_PIO0 ALT_PIO1 ALT_PWM ALT_SIO ALT_SPI ALT_UART ALT_USB IN
    IRQ_FALLING IRQ_RISING OPEN_DRAIN OUT PULL_DOWN PULL_UP board cpu high init irq low off on
    toggle value
machine.Timer: ONE_SHOT PERIODIC deinit init
micropython: asm_rv32 asm_thumb
    RingIO alloc_emergency_exception_buf const heap_lock heap_unlock kbd_intr mem_info
    opt_level qstr_info schedule stack_use
onewire: OneWire OneWireError
os: VfsFat VfsLfs2 chdir dupterm dupterm_notify getcwd ilistdir listdir mkdir mount remove rename
    rmdir sep stat statvfs sync umount uname unlink urandom
random: choice getrandbits randint random randrange seed uniform
rp2: DMA Flash PIO PIOASMEmit PIOASMError StateMachine asm_pio asm_pio_encode bootsel_button
rp2.DMA: active close config irq pack_ctrl unpack_ctrl
rp2.PIO: IN_HIGH IN_LOW IRQ_SM0 IRQ_SM1 IRQ_SM2 IRQ_SM3 JOIN_NONE JOIN_RX JOIN_TX OUT_HIGH OUT_LOW
    SHIFT_LEFT SHIFT_RIGHT add_program irq remove_program state_machine
rp2.StateMachine: active exec get init irq put restart rx_fifo tx_fifo
select: POLLERR POLLHUP POLLIN POLLOUT poll select
sys: argv byteorder exit implementation maxsize modules path platform print_exception ps1 ps2
    stderr stdin stdout version version_info
time: gmtime localtime mktime sleep sleep_ms sleep_us ticks_add ticks_cpu ticks_diff ticks_ms
    ticks_us time time_ns
uctypes: ARRAY BFINT16 BFINT32 BFINT8 BFUINT16 BFUINT32 BFUINT8 BF_LEN BF_POS BIG_ENDIAN FLOAT32
    FLOAT64 INT INT16 INT32 INT64 INT8 LITTLE_ENDIAN LONG LONGLONG NATIVE PTR SHORT UINT UINT16
    UINT32 UINT64 UINT8 ULONG ULONGLONG USHORT VOID addressof bytearray_at bytes_at sizeof struct
vfs: VfsFat VfsLfs2 mount umount
"""
_CIRCUITPYTHON = """
adafruit_pixelbuf: PixelBuf
aesio: AES MODE_CBC MODE_CTR MODE_ECB block_size key_size
alarm: SleepMemory exit_and_deep_sleep_until_alarms light_sleep_until_alarms pin sleep_memory time
    touch wake_alarm
analogbufio: BufferedIn
analogio: AnalogIn AnalogOut
analogio.AnalogIn: deinit reference_voltage value
atexit: register unregister
bitbangio: I2C SPI
bitops: bit_transpose
busio: I2C SPI UART
countio: Counter Edge
digitalio: DigitalInOut Direction DriveMode Pull
digitalio.DigitalInOut: deinit direction drive_mode pull switch_to_input switch_to_output value
gc: collect disable enable isenabled mem_alloc mem_free
i2ctarget: I2CTarget
imagecapture: ParallelImageCapture
io: BytesIO StringIO open
keypad: Event EventQueue KeyMatrix Keys ShiftRegisterKeys
keypad.Event: key_number pressed released timestamp
keypad.EventQueue: clear get get_into overflowed
keypad.Keys: deinit events key_count reset
keypad_demux: DemuxKeyMatrix
memorymap: AddressRange
microcontroller: Pin Processor ResetReason RunMode cpu cpus delay_us disable_interrupts
    enable_interrupts nvm on_next_reset pin reset watchdog
microcontroller.cpu: frequency reset_reason temperature uid voltage
micropython: const
msgpack: ExtType pack unpack
neopixel_write: neopixel_write
nvm: ByteArray
onewireio: OneWire
os: chdir getcwd getenv listdir mkdir remove rename rmdir sep stat statvfs sync uname unlink
    urandom utime
pulseio: PulseIn PulseOut
pwmio: PWMOut
rainbowio: colorwheel
random: choice getrandbits randint random randrange seed uniform
rotaryio: IncrementalEncoder
rp2pio: StateMachine pins_are_sequential
rp2pio.StateMachine: background_read background_write clear_rxfifo clear_txstall deinit frequency
    in_waiting last_read last_write offset pc pending pending_read pending_write reading readinto
    restart run rxfifo rxstall stop stop_background_read stop_background_write txstall write
    write_readinto writing
rtc: RTC set_time_source
sdcardio: SDCard
select: POLLERR POLLHUP POLLIN POLLOUT poll select
storage: VfsFat disable_usb_drive enable_usb_drive erase_filesystem getmount mount remount umount
supervisor: RunReason SafeModeReason get_previous_traceback reload reset_terminal runtime
    set_next_code_file set_usb_identification status_bar ticks_ms
sys: argv byteorder exit implementation maxsize modules path platform print_exception stderr stdin
    stdout version version_info
time: localtime mktime monotonic monotonic_ns sleep struct_time time
touchio: TouchIn
ulab: dtype numpy scipy utils
usb_cdc: Serial console data disable enable
usb_hid: Device devices disable enable get_boot_device set_interface_name
usb_midi: PortIn PortOut disable enable ports set_names
watchdog: WatchDogMode WatchDogTimeout
"""
# From the sources: modules whose names were not listed, so any name may be in them.
_UNLISTED = {
    "micropython": "asyncio _onewire _rp2",
    "circuitpython": """_bleio _pixelmap adafruit_bus_device audiobusio audiocore audiomixer
        audiomp3 audiopwmio bitmapfilter bitmaptools board busdisplay displayio epaperdisplay
        floppyio fontio fourwire framebufferio gifio i2cdisplaybus jpegio paralleldisplaybus
        picodvi qrio rgbmatrix sharpdisplay synthio terminalio usb usb_host usb_video vectorio""",
}
_RADIO = {
    "micropython": """aioble bluetooth lwip mip network ntptime requests socket ssl tls urequests
        webrepl websocket""",
    "circuitpython": "cyw43 mdns socketpool ssl wifi",
}


def _read(table: str) -> dict[str, frozenset[str]]:
    rows = re.findall(r"^(\S+):(.*(?:\n .*)*)", table, re.MULTILINE)
    return {owner: frozenset(names.split()) for owner, names in rows}


TITLES = {"micropython": "MicroPython", "circuitpython": "CircuitPython"}
# By runtime, then by module or module.Class.
NAMES = {"micropython": _read(_MICROPYTHON), "circuitpython": _read(_CIRCUITPYTHON)}
RADIO_MODULES = {runtime: frozenset(names.split()) for runtime, names in _RADIO.items()}
MODULES = {
    runtime: RADIO_MODULES[runtime].union(
        _UNLISTED[runtime].split(), (name for name in NAMES[runtime] if "." not in name)
    )
    for runtime in NAMES
}
