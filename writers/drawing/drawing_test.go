package drawing_test

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/writers/drawing"
)

// protectedPair is one virtual link with a backup, on two parallel links.
func protectedPair(id string) (*network.Substrate, drawing.Panel) {
	s := network.NewSubstrate(
		[]network.Node{{ID: id}, {ID: "B"}, {ID: "island"}},
		[]network.Link{{ID: id, From: 0, To: 1}, {ID: "second", From: 1, To: 0}},
	)
	request := &network.Request{Nodes: []network.VirtualNode{{ID: id}, {ID: "b"}}, Links: []network.VirtualLink{{ID: id, To: 1}}}
	e := network.NewEmbedding([]int{0, 1})
	e.Routes = []network.Route{{Path: network.Path{0}}, {Path: network.Path{1}, Role: network.Backup}}
	return s, drawing.Panel{Title: id, Task: network.Task{Request: request}, Embedding: e}
}

func TestIDsStayTextAndParallelPathsAreApart(t *testing.T) {
	const id = `<script>"é" & %s</script>`
	s, panel := protectedPair(id)
	var out strings.Builder
	if err := drawing.Write(&out, s, nil, panel); err != nil {
		t.Fatal(err)
	}
	var texts, curves []string
	for decoder := xml.NewDecoder(strings.NewReader(out.String())); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.CharData:
			texts = append(texts, string(token))
		case xml.StartElement:
			if token.Name.Local == "script" {
				t.Error("an id became an element")
			} else if len(token.Attr) > 1 && token.Attr[0].Name.Local == "class" {
				curves = append(curves, token.Attr[1].Value)
			}
		}
	}
	if !slices.Contains(texts, id) || len(curves) != 2 || curves[0] == curves[1] || strings.Contains(out.String(), "NaN") {
		t.Errorf("texts %q, curves %q", texts, curves)
	}
}

func TestPanelsLeftOutAreCounted(t *testing.T) {
	s, panel := protectedPair("A")
	var out strings.Builder
	err := drawing.Write(&out, s, make([]drawing.Point, 3), slices.Repeat([]drawing.Panel{panel}, 26)...)
	if err != nil || !strings.Contains(out.String(), "2 further results") || strings.Contains(out.String(), "NaN") {
		t.Errorf("error %v in\n%s", err, out.String())
	}
}

func TestACrowdedBatchStaysReadable(t *testing.T) {
	s, one := protectedPair("two\nlines")
	crowd := drawing.Panel{Embedding: &network.Embedding{}}
	for r := range 12 {
		request := *one.Task.Request
		request.ID = fmt.Sprint("vn", r)
		crowd.Task.Batch = append(crowd.Task.Batch, &request)
		crowd.Embedding.Placements = append(crowd.Embedding.Placements, network.Placement{Request: r, Node: 1})
		crowd.Embedding.Routes = append(crowd.Embedding.Routes, network.Route{Request: r, Path: network.Path{0}})
	}
	var out strings.Builder
	if err := drawing.Write(&out, s, nil, crowd); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{">vn11</text>", ">vn0/b, vn1/b, vn2/b, 9 more</text>", "vn11/b</title>", ">two lines</text>"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("no %s in\n%s", want, out.String())
		}
	}
}

func ExampleWrite() {
	substrate, panel := protectedPair("A")
	var svg strings.Builder
	if err := drawing.Write(&svg, substrate, nil, panel); err != nil {
		fmt.Println(err)
	}
	fmt.Println(strings.Count(svg.String(), `class="working"`), strings.Count(svg.String(), `class="backup"`))
	// Output: 1 1
}
