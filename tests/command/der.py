"""Just enough DER to find a field of a message, independently of cmskit."""


class Element:
    def __init__(self, data, offset=0):
        self.data, self.offset, self.tag = data, offset, data[offset]
        first = data[offset + 1]
        assert first != 0x80, "not DER"
        self.start = offset + 2 + (first & 0x7F if first > 0x80 else 0)
        size = int.from_bytes(data[offset + 2:self.start], "big") if first > 0x80 else first
        self.end = self.start + size

    @property
    def contents(self):
        return self.data[self.start:self.end]

    @property
    def encoding(self):
        return self.data[self.offset:self.end]

    @property
    def members(self):
        found, at = [], self.start
        while at < self.end:
            found.append(Element(self.data, at))
            at = found[-1].end
        return found

    def __getitem__(self, index):
        return self.members[index]

    def tagged(self, tag):
        return next(member for member in self.members if member.tag == tag)

    def flipped(self, back=1):
        """The whole message, with a bit changed this many octets before the element's end."""
        changed = bytearray(self.data)
        changed[self.end - back] ^= 1
        return bytes(changed)


def structure(message):
    """What a ContentInfo holds."""
    return Element(message)[1][0]


def signers(message):
    return structure(message)[-1].members


def encode(tag, *parts):
    contents = b"".join(parts)
    size = len(contents).to_bytes((len(contents).bit_length() + 7) // 8, "big")
    length = bytes([len(contents)]) if len(contents) < 0x80 else bytes([0x80 | len(size)]) + size
    return bytes([tag]) + length + contents


def with_member(message, index, encoding):
    """The message with one field of its structure replaced."""
    fields = [member.encoding for member in structure(message).members]
    fields[index] = encoding
    return encode(0x30, Element(message)[0].encoding, encode(0xA0, encode(0x30, *fields)))


def replaced(old, new, within=None):
    """The whole message, with other bytes in the place of one element."""
    within = within or Element(old.data)
    if within.offset == old.offset:
        return new
    return encode(within.tag, *(replaced(old, new, member) if member.offset <= old.offset < member.end
                                else member.encoding for member in within.members))
