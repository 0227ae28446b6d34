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
	// * Model: example
	// NAME example FREE
	// ROWS
	//  N objective
	//  G cover
	// COLUMNS
	//  MARKER 'MARKER' 'INTORG'
	//  spare objective 3
	//  spare cover 2
	//  MARKER 'MARKER' 'INTEND'
	// RHS
	//  RHS cover 3
	// BOUNDS
	//  LO BND spare 0
	//  UP BND spare 5
	// ENDATA
}
