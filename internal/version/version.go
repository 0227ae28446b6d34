// Package version names this release of Holdfast.
package version

// Number is recorded in results, workbooks and model files.
const Number = "0.1.0"
