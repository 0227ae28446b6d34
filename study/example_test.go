package study_test

import (
	"context"
	"fmt"
	"log"

	"github.com/holdfast/holdfast/study"
)

func Example() {
	ctx := context.Background()
	s, err := study.Load(ctx, []string{"example:covine"}, study.Options{Methods: []string{"improve", "covine-fast"}})
	if err != nil {
		log.Fatal(err)
	}
	report, err := s.Run(ctx, study.RunOptions{})
	if err != nil {
		log.Fatal(err)
	}
	// report.Print(os.Stdout) shows the table, and report.Save("gaps.xlsx") writes the workbook.
	fmt.Println(s.Runs(), "runs; failures:", report.Err())
	if err := report.Close(); err != nil {
		log.Fatal(err)
	}
	// Output: 2 runs; failures: <nil>
}
