// Package acceptance has no code of its own. Its tests use Holdfast from outside,
// as a new user would: they install it in each documented way, import it from
// another module, and run the commands that the manual shows.
package acceptance
