// Package params has each problem's parameters: the `params` table of an
// instance, as a struct. The tags give each field's name in files, its range
// and its help text.
package params
