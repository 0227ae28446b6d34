// Package model builds sparse algebraic models: variables, rows, an objective to minimise, quadratic
// terms and their linearisation.
//
// A Model keeps its first error, so code that builds one checks [Model.Err] once, at the end; solvers
// and writers check it too. Building allocates in large pages, never per row or variable. A Model may be
// read from many goroutines, but not while it is being changed.
package model
