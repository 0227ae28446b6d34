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
func (n *Names) Var(v Var) string { return string(n.AppendVar(nil, v)) }

// Row returns the name of a row.
func (n *Names) Row(id RowID) string { return string(n.AppendRow(nil, id)) }

// AppendVar appends the name of v to dst.
func (n *Names) AppendVar(dst []byte, v Var) []byte {
	return appendUnique(dst, n.m.varName(v), n.repeatedVars, int(v))
}

// AppendRow appends the name of a row to dst.
func (n *Names) AppendRow(dst []byte, id RowID) []byte {
	return appendUnique(dst, n.m.rowName(id), n.repeatedRows, int(id))
}

func appendUnique(dst, name []byte, repeated []bool, index int) []byte {
	dst = append(dst, name...)
	if repeated != nil && repeated[index] {
		dst = strconv.AppendInt(append(dst, '~'), int64(index), 10)
	}
	return dst
}

// findRepeats marks each name that equals an earlier one, and returns nil if there is none.
// Its hash table holds only indices, where a map would copy every name.
func findRepeats(count int, name func(int) []byte) []bool {
	type entry struct{ hash, indexPlusOne uint32 }
	var repeated []bool
	table := make([]entry, 1<<bits.Len(uint(count+count/2)))
	mask, seed := uint64(len(table)-1), maphash.MakeSeed()
	var hashes [256]uint64 // hashing a batch ahead lets the cache misses of its probes overlap
	for i := range count {
		if i%len(hashes) == 0 {
			for j := range min(len(hashes), count-i) {
				hashes[j] = maphash.Bytes(seed, name(i+j))
			}
		}
		hash := hashes[i%len(hashes)]
		for slot := hash & mask; ; slot = (slot + 1) & mask {
			found := &table[slot]
			if found.indexPlusOne == 0 {
				*found = entry{uint32(hash >> 32), uint32(i + 1)}
				break
			}
			if found.hash == uint32(hash>>32) && bytes.Equal(name(i), name(int(found.indexPlusOne-1))) {
				if repeated == nil {
					repeated = make([]bool, count)
				}
				repeated[i] = true
				break
			}
		}
	}
	return repeated
}
