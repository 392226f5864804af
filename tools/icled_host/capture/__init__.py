"""`icled decode`: from a logic analyser's file to what the line said."""
