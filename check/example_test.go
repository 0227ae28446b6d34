package check_test

import (
	"fmt"
	"log"

	"github.com/holdfast/holdfast/check"
	"github.com/holdfast/holdfast/instances"
	"github.com/holdfast/holdfast/network"
	"github.com/holdfast/holdfast/params"
)

// Check the embedding that an algorithm of your own found.
func Example() {
	in, err := instances.Load("example:covine", instances.Options{})
	if err != nil {
		log.Fatal(err)
	}
	substrate, requests, err := in.Build()
	if err != nil {
		log.Fatal(err)
	}
	mine := network.NewEmbedding([]int{0, 2, 4})
	mine.Routes = []network.Route{
		{Link: 0, From: 0, Path: network.Path{0, 1}, Bandwidth: 10},
		{Link: 1, From: 2, Path: network.Path{2, 3}, Bandwidth: 10},
		{Link: 2, From: 4, Path: network.Path{6, 0}, Bandwidth: 5},
	}
	task := network.Task{State: network.NewState(substrate), Request: requests[0]}
	_, err = check.Covine(task, params.Covine{Failures: 1}, mine)
	fmt.Println(err)
	// Output: virtual node "b" is cut off from "a" by the failure of "A-B"
}
