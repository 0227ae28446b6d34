package solver

import (
	"os"
	"syscall"

	"golang.org/x/sys/windows"
)

// ownProcessGroup keeps the terminal's Ctrl-C from a worker.
func ownProcessGroup() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: windows.CREATE_NEW_PROCESS_GROUP}
}

// reserveStdout returns standard output for the replies alone. What HiGHS prints goes to standard error,
// because its C runtime asks for the handle only when it is loaded.
func reserveStdout() (*os.File, error) {
	return os.Stdout, windows.SetStdHandle(windows.STD_OUTPUT_HANDLE, windows.Stderr)
}
