package highs

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Option is a HiGHS option with its value as text.
type Option struct{ Name, Value string }

// Return codes and option types of the C API.
const (
	callFailed = -1

	optionBool   = 0
	optionInt    = 1
	optionDouble = 2
)

// CheckOption returns the reason why HiGHS would refuse an option, or nil.
func (l *Library) CheckOption(option Option) error {
	h, release := l.newInstance()
	defer release()
	if option.Name == "log_file" {
		return nil // any text will do, and setting it would empty the file
	}
	return l.setOption(h, option)
}

// setOption parses the value itself, because HiGHS reads a misspelt number as 0.
func (l *Library) setOption(h handle, option Option) error {
	var kind, code int32
	if strings.ContainsRune(option.Name+option.Value, 0) || l.optionType(h, option.Name, &kind) == callFailed {
		return fmt.Errorf("HiGHS %s has no such option", l.Version)
	}
	switch kind {
	case optionBool:
		value, known := map[string]int32{"true": 1, "on": 1, "1": 1, "false": 0, "off": 0, "0": 0}[strings.ToLower(option.Value)]
		if !known {
			return errors.New("the value must be true or false")
		}
		code = l.setBool(h, option.Name, value)
	case optionInt:
		value, err := strconv.ParseInt(option.Value, 10, 32)
		if err != nil {
			return errors.New("the value must be a whole number below 2³¹")
		}
		code = l.setInt(h, option.Name, int32(value))
	case optionDouble:
		value, err := strconv.ParseFloat(option.Value, 64)
		if err != nil || math.IsNaN(value) {
			return errors.New("the value must be a number")
		}
		code = l.setDouble(h, option.Name, value)
	default:
		code = l.setString(h, option.Name, option.Value)
	}
	if code == callFailed {
		return errors.New("HiGHS does not allow this value")
	}
	return nil
}
