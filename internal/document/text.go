package document

import (
	"bytes"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)`)

// Text returns a file's bytes as UTF-8 with "\n" line ends. A byte-order mark
// decides the encoding; then the pattern of UTF-16; then the named encoding, if
// any; then an XML declaration. Other bytes must be UTF-8: a code page is never guessed.
func Text(file string, data []byte, named string) (string, error) {
	source := &Source{File: file}
	scheme := markedEncoding(data)
	if scheme == nil && named == "" && !utf8.Valid(data) {
		if declared := declaredEncoding.FindSubmatch(data[:min(len(data), 200)]); declared != nil {
			named = string(declared[1])
		}
	}
	if scheme == nil && named != "" {
		if scheme = encodingNamed(named); scheme == nil {
			return "", source.Errorf("unknown encoding %s; use a name such as windows-1252, iso-8859-2 or shift_jis", Quote(named))
		}
	}
	if scheme != nil && scheme != unicode.UTF8 {
		decoded, err := scheme.NewDecoder().Bytes(data)
		if i := bytes.IndexRune(decoded, utf8.RuneError); err != nil || i >= 0 {
			return "", source.At(lineOf(decoded, max(i, 0)), 0).Errorf("the bytes are not valid %v text", scheme)
		}
		data = decoded
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", source.Errorf("not a text file or an .xlsx workbook")
	}
	if !utf8.Valid(data) {
		return "", notUTF8(source, data)
	}
	text := strings.TrimSuffix(strings.TrimLeft(string(data), "\uFEFF"), "\x1a") // DOS ends a file with Ctrl-Z
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n"), nil
}

func markedEncoding(data []byte) encoding.Encoding {
	head := string(data[:min(len(data), 4)])
	wide := len(head) == 4 && len(data)%2 == 0
	switch {
	case strings.HasPrefix(head, "\xef\xbb\xbf"):
		return unicode.UTF8
	case head == "\xff\xfe\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case head == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case strings.HasPrefix(head, "\xff\xfe"), wide && head[0] != 0 && head[1] == 0 && head[2] != 0 && head[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case strings.HasPrefix(head, "\xfe\xff"), wide && head[0] == 0 && head[1] != 0 && head[2] == 0 && head[3] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

func encodingNamed(name string) encoding.Encoding {
	if scheme, err := htmlindex.Get(name); err == nil {
		return scheme
	}
	scheme, _ := ianaindex.IANA.Encoding(name) // nil if unknown
	return scheme
}

func notUTF8(source *Source, data []byte) error {
	at := 0
	for {
		r, size := utf8.DecodeRune(data[at:])
		if r == utf8.RuneError && size == 1 {
			break
		}
		at += size
	}
	return source.At(lineOf(data, at), 0).Errorf(
		"byte 0x%02X is not UTF-8; save the file as UTF-8, or name its code page, as in --encoding windows-1252", data[at])
}

func lineOf(data []byte, offset int) int { return 1 + bytes.Count(data[:offset], []byte("\n")) }
