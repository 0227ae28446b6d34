package topology

import (
	"fmt"
	"slices"
	"strings"

	"github.com/holdfast/holdfast/internal/document"
	"github.com/holdfast/holdfast/internal/sheet"
)

// headerSearch is how many rows may stand above a header.
const headerSearch = 50

func texts(row sheet.Row) []string {
	words := make([]string, len(row))
	for i, c := range row {
		words[i] = c.Value()
	}
	return words
}

func isNumeric(c *document.Node) bool { return document.IsNumber(c.Value()) }

func valueNamed(record *document.Node, folded string) *document.Node {
	for _, value := range record.Items {
		if sheet.Fold(value.Key) == folded {
			return value
		}
	}
	return nil
}

// readTable reads a table of links, with a header or without.
func (g *Graph) readTable(s *sheet.Sheet) error {
	at, names := g.findLinkHeader(s.Rows)
	if at < 0 {
		return g.readHeaderless(s)
	}
	err := g.addLinkRows(s, at, names)
	g.addEnds()
	return err
}

// findLinkHeader returns the first row that names a link's two ends, and its names, or -1.
func (g *Graph) findLinkHeader(rows []sheet.Row) (at int, names []string) {
	for at, row := range rows[:min(len(rows), headerSearch)] {
		names, commented := texts(row), sheet.IsComment(row)
		below := slices.IndexFunc(rows[at+1:], func(r sheet.Row) bool { return !sheet.IsComment(r) })
		if commented && below >= 0 && len(rows[at+1+below]) < len(names) && sheet.Fold(names[0]) == "" {
			names = names[1:] // the mark is a word of its own
		}
		from, to := g.endColumns(names)
		if from < 0 || commented && (below != 0 || len(rows[at+1]) != len(names)) {
			continue
		}
		// Nodes may be called A and B, or Node1 and Node2.
		couldBeNodes := !strings.EqualFold(names[from], "from") && !commented
		recurs := func(r sheet.Row) bool {
			ends := []string{r.Cell(from).Value(), r.Cell(to).Value()}
			return !r.Same(row) && (slices.Contains(ends, names[from]) || slices.Contains(ends, names[to]))
		}
		if !couldBeNodes || !slices.ContainsFunc(row, isNumeric) && !slices.ContainsFunc(rows, recurs) {
			return at, names
		}
	}
	return -1, nil
}

func (g *Graph) addLinkRows(s *sheet.Sheet, at int, names []string) error {
	from, to := g.endColumns(names)
	id := slices.IndexFunc(names, func(name string) bool {
		return slices.Contains([]string{"id", "linkid", "edgeid", "link", "name", "linkname"}, sheet.Fold(name))
	})
	if _, mapped := g.options.mapped("link", "id"); mapped {
		id = -1
	}
	gnpy := sheet.Fold(names[from]) == "nodea" && sheet.Fold(names[to]) == "nodez" && s.Source.Sheet != ""
	g.columns = !gnpy
	records, err := g.records(s, at, names, gnpy, from, to, id)
	for _, r := range records {
		for _, column := range []int{from, to, id} {
			if c := r.row.Cell(column); c != nil && c.Kind == document.Broken {
				return c.Place.Errorf("expected a name, found %s", c.Text)
			}
		}
		if r.row.Cell(from) == nil || r.row.Cell(to) == nil {
			return r.row.Place().Errorf("a link needs both %q and %q", names[from], names[to])
		}
		g.links = append(g.links, link{r.row.Cell(id).Value(), r.row[from].Text, r.row[to].Text, r.values})
	}
	if err == nil && len(records) == 0 {
		return s.Rows[at].Place().Errorf("there are no links under this header")
	}
	return err
}

type record struct {
	row    sheet.Row
	values *document.Node
}

// records returns the rows under a header, with their cells by name but for the
// given columns. With twoWay, as in GNPy, names repeat for the way back, and the larger value counts.
func (g *Graph) records(s *sheet.Sheet, at int, names []string, twoWay bool, skip ...int) ([]record, error) {
	header, rows, seen := s.Rows[at], s.Rows[at+1:], map[string]bool{}
	for i, name := range names {
		if folded := sheet.Fold(name); seen[folded] && folded != "" && !twoWay {
			return nil, header.Place().Errorf("two columns are called %s", document.Quote(name))
		} else if seen[folded] = true; name == "" {
			names[i] = fmt.Sprintf("column%d", i+1)
		}
	}
	s.LearnComma(rows, func(column int) bool {
		return column < len(names) && !slices.Contains(skip, column) && sheet.Fold(names[column]) != "usedslots"
	})
	var records []record
	for _, row := range rows {
		if sheet.IsComment(row) && len(row) == len(names) && !row.Same(header) {
			g.warn("%s is read as a comment", row.Place())
		}
		if sheet.IsComment(row) || row.Same(header) {
			continue
		}
		if len(row) > len(names) && s.Source.Sheet == "" {
			return nil, row.Place().Errorf("the row has %d values but the header has %d names; put a value that holds the separator in quotes", len(row), len(names))
		}
		values := table(row.Place())
		for column, c := range row[:min(len(row), len(names))] {
			if c == nil || slices.Contains(skip, column) {
				continue
			}
			if c.Key = names[column]; twoWay && isLarger(c, values.Get(c.Key)) {
				values = values.With(c)
			} else {
				values.Items = append(values.Items, c)
			}
		}
		records = append(records, record{row, values})
	}
	return records, nil
}

func isLarger(a, b *document.Node) bool {
	if b == nil {
		return false
	}
	x, errA := a.Float()
	y, errB := b.Float()
	return errA == nil && errB == nil && x > y
}

// FromWorkbook reads a sheet of links and, if there is one, a sheet of nodes. GNPy's workbooks are of this kind.
func FromWorkbook(file string, sheets []*sheet.Sheet, o Options) (*Graph, error) {
	g := &Graph{source: &document.Source{File: file}, options: o}
	sheets = slices.DeleteFunc(slices.Clone(sheets), func(s *sheet.Sheet) bool { return len(s.Rows) == 0 })
	nodes, links := named(sheets, "nodes", "sites", "vertices"), named(sheets, "links", "edges")
	if len(links) == 0 {
		links = slices.DeleteFunc(slices.Clone(sheets), func(s *sheet.Sheet) bool {
			at, _ := g.findLinkHeader(s.Rows)
			return at < 0 && len(sheets) > 1
		})
	}
	if len(links) != 1 {
		return nil, g.source.Errorf(`expected one sheet of links, found %d; call it "links" and give it the columns "from" and "to"`, len(links))
	}
	at, names := g.findLinkHeader(links[0].Rows)
	if len(nodes) == 0 {
		return g, g.readTable(links[0])
	} else if at < 0 {
		return nil, links[0].Source.Errorf(`found no header with the columns "from" and "to"; name others with --attribute from=NAME --attribute to=NAME`)
	}
	if err := g.addLinkRows(links[0], at, names); err != nil {
		return nil, err
	}
	if err := g.addNodeRows(nodes[0]); err != nil || g.columns {
		return g, err
	}
	return g, g.joinSpans()
}

func named(sheets []*sheet.Sheet, names ...string) []*sheet.Sheet {
	return slices.DeleteFunc(slices.Clone(sheets), func(s *sheet.Sheet) bool { return !slices.Contains(names, sheet.Fold(s.Source.Sheet)) })
}

func (g *Graph) addNodeRows(s *sheet.Sheet) error {
	mapped, _ := g.options.mapped("node", "id")
	for at, row := range s.Rows[:min(len(s.Rows), headerSearch)] {
		for _, name := range []string{"id", "nodeid", "node", "name", "city", "site", "label", sheet.Fold(mapped)} {
			column := slices.IndexFunc(row, func(c *document.Node) bool { return name != "" && sheet.Fold(c.Value()) == name })
			if column < 0 {
				continue
			}
			records, err := g.records(s, at, texts(row), false)
			for _, r := range records {
				g.nodes = append(g.nodes, node{key: r.row.Cell(column).Value(), values: r.values})
			}
			return err
		}
	}
	return s.Source.Errorf(`found no header with a column "id" or "name"`)
}

// Location is the substrate nodes that may host one virtual node.
type Location struct {
	Node       string
	Candidates *document.Node
}

// ReadLocations reads lines of the form "node,candidate,candidate,…".
func ReadLocations(file, content string) ([]Location, error) {
	locations := []Location{}
	source, number := &document.Source{File: file}, 0
	for line := range strings.Lines(content) {
		number++
		separators := ",;\t\n"
		if !strings.ContainsAny(line, ",;\t") {
			separators = " \n"
		}
		candidates := list("candidates", source.At(number, 0))
		for word := range strings.FieldsFuncSeq(line, func(r rune) bool { return strings.ContainsRune(separators, r) }) {
			if word = strings.Trim(word, ` "`); word != "" {
				candidates.Items = append(candidates.Items, text("", word, candidates.Place))
			}
		}
		if words := candidates.Items; len(words) > 0 && !strings.HasPrefix(words[0].Text, "#") {
			if candidates.Items = words[1:]; len(words) == 1 {
				return nil, candidates.Place.Errorf("expected a virtual node and then its candidates")
			}
			locations = append(locations, Location{words[0].Text, candidates})
		}
	}
	return locations, nil
}
