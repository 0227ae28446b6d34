package lp_test

import (
	"log"
	"os"

	"github.com/holdfast/holdfast/model"
	"github.com/holdfast/holdfast/writers/lp"
)

func ExampleWrite() {
	m := model.New("example")
	spare := m.Integer(0, 5, "spare")
	m.AddCost(3, spare)
	m.Row("cover").Add(2, spare).AtLeast(3)
	if err := lp.Write(os.Stdout, m); err != nil {
		log.Fatal(err)
	}
	// Output:
	// \ Model: example
	// Minimize
	//  objective: + 3 spare
	// Subject To
	//  cover: + 2 spare >= 3
	// Bounds
	//  0 <= spare <= 5
	// Generals
	//  spare
	// End
}
