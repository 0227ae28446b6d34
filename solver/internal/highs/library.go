// Package highs binds the C API of the HiGHS solver, without cgo.
package highs

import (
	"fmt"
	"sync"
	"unsafe"

	"github.com/ebitengine/purego"
)

// oldestMinor is the oldest HiGHS 1.x that Load accepts.
const oldestMinor = 10

// handle is a pointer to a Highs object.
type handle uintptr

// Library is a loaded HiGHS. It is safe to use from many goroutines.
type Library struct {
	// Path is what Load was given.
	Path string
	// Version is like "1.15.1".
	Version string

	versionMajor, versionMinor, versionPatch func() int32

	create         func() handle
	destroy        func(handle)
	resetScheduler func(blocking int32)
	sizeofInt      func(handle) int32

	optionType func(h handle, name string, kind *int32) int32
	setBool    func(h handle, name string, value int32) int32
	setInt     func(h handle, name string, value int32) int32
	setDouble  func(h handle, name string, value float64) int32
	setString  func(h handle, name, value string) int32

	passMip func(h handle, cols, rows, nonzeros, format, sense int32, offset float64,
		cost, colLo, colHi, rowLo, rowHi []float64, start, index []int32, value []float64, integrality []int32) int32
	setSolution func(h handle, colValue, rowValue, colDual, rowDual []float64) int32
	getSolution func(h handle, colValue, colDual, rowValue, rowDual []float64) int32
	run         func(handle) int32
	modelStatus func(handle) int32
	intInfo     func(h handle, name string, value *int32) int32
	doubleInfo  func(h handle, name string, value *float64) int32

	setCallback   func(h handle, callback, data uintptr) int32
	startCallback func(h handle, kind int32) int32
	callbackItem  func(out unsafe.Pointer, name string) *float64
}

var loaded = struct {
	sync.Mutex
	byPath map[string]*Library
}{byPath: map[string]*Library{}}

// Load opens the shared library at path, once, and checks that it is a HiGHS that this package can use.
func Load(path string) (*Library, error) {
	loaded.Lock()
	defer loaded.Unlock()
	if lib := loaded.byPath[path]; lib != nil {
		return lib, nil
	}
	lib := &Library{Path: path}
	if err := lib.bind(); err != nil {
		return nil, err
	}
	major, minor := lib.versionMajor(), lib.versionMinor()
	lib.Version = fmt.Sprintf("%d.%d.%d", major, minor, lib.versionPatch())
	if major != 1 || minor < oldestMinor {
		return nil, fmt.Errorf("it is HiGHS %s, and 1.%d or a later 1.x is needed", lib.Version, oldestMinor)
	}
	h, release := lib.newInstance()
	defer release()
	if size := lib.sizeofInt(h); size != 4 {
		return nil, fmt.Errorf("it was built with %d-bit indices, and 32-bit ones are needed", 8*size)
	}
	loaded.byPath[path] = lib
	return lib, nil
}

func (l *Library) bind() error {
	lookUp, err := openShared(l.Path)
	if err != nil {
		return err
	}
	for _, function := range []struct {
		name    string
		pointer any
	}{
		{"Highs_versionMajor", &l.versionMajor},
		{"Highs_versionMinor", &l.versionMinor},
		{"Highs_versionPatch", &l.versionPatch},
		{"Highs_create", &l.create},
		{"Highs_destroy", &l.destroy},
		{"Highs_resetGlobalScheduler", &l.resetScheduler},
		{"Highs_getSizeofHighsInt", &l.sizeofInt},
		{"Highs_getOptionType", &l.optionType},
		{"Highs_setBoolOptionValue", &l.setBool},
		{"Highs_setIntOptionValue", &l.setInt},
		{"Highs_setDoubleOptionValue", &l.setDouble},
		{"Highs_setStringOptionValue", &l.setString},
		{"Highs_passMip", &l.passMip},
		{"Highs_setSolution", &l.setSolution},
		{"Highs_getSolution", &l.getSolution},
		{"Highs_run", &l.run},
		{"Highs_getModelStatus", &l.modelStatus},
		{"Highs_getIntInfoValue", &l.intInfo},
		{"Highs_getDoubleInfoValue", &l.doubleInfo},
		{"Highs_setCallback", &l.setCallback},
		{"Highs_startCallback", &l.startCallback},
		{"Highs_getCallbackDataOutItem", &l.callbackItem},
	} {
		address, err := lookUp(function.name)
		if err != nil {
			return fmt.Errorf("it lacks %s, so it is not HiGHS 1.%d or later", function.name, oldestMinor)
		}
		purego.RegisterFunc(function.pointer, address)
	}
	return nil
}
