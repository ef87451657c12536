package textfile

import (
	"errors"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func TestDecode(t *testing.T) {
	const clean = "Café €5\nline two\n"
	for name, text := range map[string]string{
		"clean":        clean,
		"mark":         "\ufeff" + clean,
		"Windows-1252": "Caf\xe9 \x805\r\nline two\r\n",
		"CR":           "Café €5\rline two\r",
		"CRCRLF":       "Café €5\r\r\nline two\r\r\n",
		"padding":      clean + "\x1a\r\n\x00\x00",
	} {
		if got, err := Decode([]byte(text)); got != clean || err != nil {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestDecodeUTF16(t *testing.T) {
	const clean = "Café 💧 and more plain text\n"
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		for _, mark := range []unicode.BOMPolicy{unicode.UseBOM, unicode.IgnoreBOM} {
			data, err := unicode.UTF16(order, mark).NewEncoder().Bytes([]byte(clean))
			if err != nil {
				t.Fatal(err)
			}
			if got, err := Decode(append(data, 0x1a)); got != clean || err != nil {
				t.Errorf("order %v, mark %v: got %q, %v", order, mark, got, err)
			}
		}
	}
}

func TestDecodeRefusesBinary(t *testing.T) {
	got, err := Decode([]byte("first line\nsecond\x00line\n"))
	if binary, ok := errors.AsType[*BinaryError](err); !ok || binary.Line != 2 || got != "first line\n" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestAnyBytesComeBack(t *testing.T) {
	raw := "é, a valid pair, among "
	for b := 0x80; b <= 0xff; b++ {
		raw += string([]byte{byte(b)})
	}
	text, codePage, err := Recode(raw)
	if again, _ := Encode(text, codePage); again != raw || err != nil || !strings.HasPrefix(text, "Ã©") {
		t.Errorf("got %q from %q, %v", again, text, err)
	}
}

func TestANamedCodePage(t *testing.T) {
	defer Assume("")
	for _, name := range []string{"GBK", "cp936", "gb2312"} {
		codePage, _ := CodePage(name)
		Assume(codePage)
		if got, err := Decode([]byte("\xcb\xae\xb3\xa7")); got != "水厂" || err != nil {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
	for _, codePage := range []string{"gbk", UTF8} {
		Assume(codePage)
		if _, err := Decode([]byte("fine\n\xcb \n")); err == nil || err.Error() != "line 2 is not in "+codePage {
			t.Errorf("got %v", err)
		}
	}
	if got, _ := Encode("é水", Western); got != "\xe9水" {
		t.Errorf("a character that the page lacks gives %q", got)
	}
}
