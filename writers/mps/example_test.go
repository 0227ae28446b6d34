package mps_test

import (
	"log"
	"os"

	"github.com/holdfast/holdfast/model"
	"github.com/holdfast/holdfast/writers/mps"
)

func ExampleWrite() {
	m := model.New("example")
	spare := m.Integer(0, 5, "spare")
	m.AddCost(3, spare)
	m.Row("cover").Add(2, spare).AtLeast(3)
	if err := mps.Write(os.Stdout, m); err != nil {
		log.Fatal(err)
	}
	// Output:
}
