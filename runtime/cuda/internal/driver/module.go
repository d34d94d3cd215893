//go:build cuda

package driver

import (
	"cmp"
	"runtime"

	"gorgonia.org/cu"
)

// Module is compiled code on a device. It is safe for concurrent use. It lives in the
// device's primary context, which it shares with any other library in the process.
type Module struct {
	device    cu.Device
	context   cu.CUContext
	code      cu.Module
	functions map[string]cu.Function
}

// Load puts an image from [Compile] on the device, and finds its entry points.
func (d Device) Load(image string, entries []string) (*Module, error) {
	context, err := d.handle.RetainPrimaryCtx()
	if err != nil {
		return nil, explain("opening a context on the GPU", err)
	}
	m := &Module{device: d.handle, context: context, functions: map[string]cu.Function{}}
	err = m.within(func() error {
		// LoadData copies the whole string, so the zero bytes of a cubin survive.
		code, err := cu.LoadData(image)
		if err != nil {
			return explain("loading the kernels", err)
		}
		m.code = code
		for _, name := range entries {
			if m.functions[name], err = code.Function(name); err != nil {
				return explain("finding the kernel "+name, err)
			}
		}
		return nil
	})
	if err != nil {
		_ = m.Unload() // the first error says more
		return nil, err
	}
	return m, nil
}

// Unload takes the module off the device.
func (m *Module) Unload() error {
	var err error
	if m.code != (cu.Module{}) {
		err = m.cleanUp(func() error { return explain("unloading the kernels", twice(m.code.Unload)) })
	}
	return cmp.Or(err, explain("closing the GPU's context", twice(m.device.ReleasePrimaryCtx)))
}

// within runs use with the module's context current. A context belongs to an OS thread, so
// the goroutine stays on its thread meanwhile, and leaves it as it was.
func (m *Module) within(use func() error) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if err := cu.PushCurrentCtx(m.context); err != nil {
		return explain("entering the GPU's context", err)
	}
	err := use()
	return cmp.Or(err, explain("leaving the GPU's context", twice(func() error {
		_, err := cu.PopCurrentCtx()
		return err
	})))
}

// cleanUp is within for work that must be tried even if entering the context fails once.
func (m *Module) cleanUp(release func() error) error {
	done := false
	once := func() error {
		done = true
		return release()
	}
	err := m.within(once)
	if !done {
		_ = m.within(once)
	}
	return err
}
