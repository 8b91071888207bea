"""Finds where a JSON object ends, without parsing it, and counts what shows whether parsing lost anything."""


cdef class Scanner:
    """Follows one object through a buffer that grows between calls.

    `values` counts about as many as parsing would make, and `deepest` is the most open brackets at one time.
    `keys` counts the keys at every depth, and `most_digits` is the longest whole part of a number.
    """

    cdef Py_ssize_t position, objects, depth, digits
    cdef bint in_string, escaped, after_value, in_fraction
    cdef readonly Py_ssize_t values, deepest, keys, most_digits

    def find_end(self, bytearray buffer):
        """The object's length, or 0 if more is to come.

        A record that was cut off must not swallow the rest of the stream. So a line break in a string, or an object
        where none can begin, also ends it, for the parser to refuse.
        """
        cdef const char* data = buffer
        cdef Py_ssize_t size = len(buffer)
        cdef char byte
        while self.position < size:
            byte = data[self.position]
            self.position += 1
            if self.in_string:
                if byte == b"\n":
                    return self.position
                self.in_string = self.escaped or byte != b'"'
                self.escaped = not self.escaped and byte == b"\\"
            elif c"0" <= byte <= c"9":
                self.follow_digit()
            elif byte == b"{" and self.after_value:
                return self.position
            elif byte not in b" \t\r\n":
                self.follow(byte)
                if not self.objects:
                    return self.position
        return 0

    cdef inline void follow(self, char byte) noexcept:
        self.after_value = byte not in b"[,:"
        self.in_string = byte == b'"'
        self.in_fraction = byte == b"."
        self.digits = 0
        self.values += byte in b"{[,"
        self.objects += (byte == b"{") - (byte == b"}")
        self.depth += (byte in b"{[") - (byte in b"}]")
        self.deepest = max(self.deepest, self.depth)
        self.keys += byte == b":"

    cdef inline void follow_digit(self) noexcept:
        self.after_value = True
        self.digits += not self.in_fraction
        self.most_digits = max(self.most_digits, self.digits)


cpdef Py_ssize_t count_keys(value) except -1:
    """The keys of parsed JSON, at every depth."""
    cdef Py_ssize_t count = 0
    if type(value) is dict:
        count = len(value)
        value = list(value.values())
    for inner in <list?>value:
        if type(inner) is dict or type(inner) is list:
            count += count_keys(inner)
    return count
