package solution_test

import (
	"fmt"
	"log"

	"github.com/holdfast/holdfast/model"
	"github.com/holdfast/holdfast/writers/solution"
)

func ExampleRead() {
	m := model.New("example")
	m.AddCost(3, m.Integer(0, 5, "spare"))
	values, err := solution.Read("cbc.sol", []byte("Optimal - objective value 6\n0 spare 2 3\n"), m)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(values)
	// Output: [2]
}
