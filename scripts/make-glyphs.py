"""Draws formats/write/glyphs.json from Debian's fonts-dejavu-core, with Pillow. Run Prettier after it."""
import base64
import json
import zlib

from PIL import Image, ImageDraw, ImageFont

SIZE = 15
FONT = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf"
COPYRIGHT = "/usr/share/doc/fonts-dejavu-core/copyright"
# ASCII, the letters of Latin-1, Greek, and the minus sign.
RANGES = [(0x20, 0x7E), (0xC0, 0xFF), (0x391, 0x3A1), (0x3A3, 0x3A9), (0x3B1, 0x3C9), (0x2212, 0x2212)]

font = ImageFont.truetype(FONT, SIZE)
height = sum(font.getmetrics())
characters = "".join(chr(code) for first, last in RANGES for code in range(first, last + 1))
widths, coverage = [], b""
for character in characters:
    left, _, right, _ = font.getbbox(character)
    glyph = Image.new("L", (right - left, height))
    ImageDraw.Draw(glyph).text((-left, 0), character, fill=255, font=font)
    widths.append(glyph.width)
    coverage += glyph.tobytes()

with open(COPYRIGHT, encoding="utf8") as file:
    notice = file.read().split("Files: ")[1].split(None, 1)[1]
glyphs = {
    "font": f"DejaVu Sans, {SIZE} pixels",
    "notice": " ".join(word for word in notice.split() if word != "."),
    "height": height,
    "characters": characters,
    "widths": widths,
    "coverage": base64.b64encode(zlib.compress(coverage, 9)).decode(),
}
with open("formats/write/glyphs.json", "w", encoding="utf8") as file:
    json.dump(glyphs, file, ensure_ascii=False)
