package model

import (
	"bytes"
	"hash/maphash"
	"math/bits"
	"slices"
	"strconv"
)

// longestName leaves room, under the 96 characters that every reader takes, for "~" and an index, and
// for the "~lo" or "~hi" of a split row.
const longestName = 80

// plain maps a byte to the one that stands for it in a name, or to 0 if it is written as %XX.
var plain = func() (table [256]byte) {
	for _, c := range []byte("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_") {
		table[c] = c
	}
	table['-'], table[' '] = '_', '_'
	return table
}()

// reserved holds the keywords of the MPS and LP formats, and the names that the writers use themselves.
var reserved = func() map[string]bool {
	words := map[string]bool{}
	for word := range bytes.FieldsSeq([]byte(`
		min max minimize maximize minimise maximise minimum maximum subject such that to st s.t
		bound bounds free gen general generals int integer integers bin binary binaries semi semis
		sos sos1 sos2 s1 s2 end lazy user cuts constraints pwl pwlobj name objsense objname rows
		columns rhs ranges quadobj qmatrix qcmatrix qsection csection delayedrows modelcuts usercuts
		lazycons indicators sets gencons pwlnam pwlcon endata marker bnd objective constant`)) {
		words[string(word)] = true
	}
	return words
}()

// buildName overwrites buf with family.part.part, escaped and cut to longestName.
func buildName(buf []byte, family string, parts []string) []byte {
	buf = appendEscaped(buf[:0], family)
	for _, part := range parts {
		buf = appendEscaped(append(buf, '.'), part)
	}
	if readsAsNumber(buf) || (len(parts) == 0 || len(buf) == len("s.t")) && isReserved(buf) {
		buf = slices.Insert(buf, 0, '_')
	}
	return buf[:min(len(buf), longestName)]
}

func appendEscaped(buf []byte, text string) []byte {
	if text == "" {
		return append(buf, '_')
	}
	const hex = "0123456789ABCDEF"
	for i := range min(len(text), longestName) {
		if c := text[i]; plain[c] != 0 {
			buf = append(buf, plain[c])
		} else {
			buf = append(buf, '%', hex[c>>4], hex[c&15])
		}
	}
	return buf
}

// readsAsNumber reports whether a reader could take the start of name for a number or an exponent.
// HiGHS tries strtod on every word, which takes the "inf" off "inflow".
func readsAsNumber(name []byte) bool {
	switch first := name[0]; first {
	case 'e', 'E':
		return len(name) == 1 || name[1] <= '9' || name[1] == 'e' || name[1] == 'E'
	case 'i', 'I':
		return len(name) >= 3 && bytes.EqualFold(name[:3], []byte("inf"))
	case 'n', 'N':
		return len(name) >= 3 && bytes.EqualFold(name[:3], []byte("nan"))
	default:
		return first <= '9' // a digit or '%'
	}
}

func isReserved(name []byte) bool {
	var lower [len("delayedrows")]byte
	if len(name) > len(lower) {
		return false
	}
	for i, c := range name {
		lower[i] = c | 0x20 // right for letters, digits and '.', which is all that a keyword has
	}
	return reserved[string(lower[:len(name)])]
}

func (m *Model) varName(v Var) []byte {
	stored := m.vars.at(int(v))
	return m.names.run(stored.name, int(stored.nameLength))
}

func (m *Model) rowName(id RowID) []byte {
	stored := m.rows.at(int(id))
	return m.names.run(stored.name, int(stored.nameLength))
}

// Names gives variables and rows the names that they have in files.
//
// A name is family.part.part. Letters, digits and '_' stand for themselves, '-' and ' ' become '_', and
// any other byte becomes %XX. A name that could be read as a number or a keyword gets a leading '_', and
// a long one is cut. If an earlier variable (or row) has the same name, '~' and the index follow.
type Names struct {
	m                          *Model
	repeatedVars, repeatedRows []bool
}

// Names returns the names of the variables and rows that the model has now. It takes linear time.
func (m *Model) Names() *Names {
	return &Names{
		m:            m,
		repeatedVars: findRepeats(m.vars.count, func(i int) []byte { return m.varName(Var(i)) }),
		repeatedRows: findRepeats(m.rows.count, func(i int) []byte { return m.rowName(RowID(i)) }),
	}
}

// Var returns the name of v.
func (n *Names) Var(v Var) string { return string(n.VarBytes(v)) }

// Row returns the name of a row.
func (n *Names) Row(id RowID) string { return string(n.RowBytes(id)) }

// VarBytes returns the name of v in memory that belongs to the model, and must not be changed.
func (n *Names) VarBytes(v Var) []byte { return unique(n.m.varName(v), n.repeatedVars, int(v)) }

// RowBytes is [Names.VarBytes] for a row.
func (n *Names) RowBytes(id RowID) []byte { return unique(n.m.rowName(id), n.repeatedRows, int(id)) }

func unique(name []byte, repeated []bool, index int) []byte {
	if repeated == nil || !repeated[index] {
		return name
	}
	return strconv.AppendInt(append(slices.Clip(name), '~'), int64(index), 10)
}

// findRepeats marks each name that equals an earlier one, and returns nil if there is none.
// A set of bits, small enough for the cache, first rules out all but a few of them.
func findRepeats(count int, name func(int) []byte) (repeated []bool) {
	type word struct{ once, twice uint64 }
	words, seed := make([]word, 1<<bits.Len(uint(count/8))), maphash.MakeSeed()
	locate := func(hash uint64) (*word, uint64) {
		return &words[hash>>18&uint64(len(words)-1)], 1<<(hash&63) | 1<<(hash>>6&63) | 1<<(hash>>12&63)
	}
	hashes := make([]uint64, count)
	for i := range hashes {
		hashes[i] = maphash.Bytes(seed, name(i))
	}
	for _, hash := range hashes {
		w, mark := locate(hash)
		if w.once&mark == mark {
			w.twice |= mark
		}
		w.once |= mark
	}
	seen := map[string]bool{}
	for i, hash := range hashes {
		switch w, mark := locate(hash); {
		case w.twice&mark != mark:
		case !seen[string(name(i))]:
			seen[string(name(i))] = true
		case repeated == nil:
			repeated = make([]bool, count)
			fallthrough
		default:
			repeated[i] = true
		}
	}
	return repeated
}
