//go:build cuda

package cuda

import (
	"cmp"
	"slices"
	"sync"

	"github.com/pnodegen/pnodegen/runtime/cuda/internal/driver"
)

// idleKernels bounds the compiled models that stay on the devices while no solve uses them,
// so that a service whose users type models does not fill the GPU with code.
const idleKernels = 64

// compiled is one model's kernels on one device.
type compiled struct {
	source string
	device driver.Device
	users  int // guarded by the cache's lock

	loading sync.Mutex
	module  *driver.Module // nil until a load succeeds
}

// cache lists the compiled models, the most recently used last.
var cache struct {
	sync.Mutex
	all []*compiled
}

// acquire returns the kernels, and compiles them if nobody has. Call release even on failure.
func acquire(source string, entries []string, device driver.Device) (*compiled, error) {
	cache.Lock()
	c := &compiled{source: source, device: device}
	if k := slices.IndexFunc(cache.all, func(c *compiled) bool { return c.device == device && c.source == source }); k >= 0 {
		c = cache.all[k]
		cache.all = slices.Delete(cache.all, k, k+1)
	}
	cache.all = append(cache.all, c)
	c.users++
	cache.Unlock()

	c.loading.Lock()
	defer c.loading.Unlock()
	if c.module != nil {
		return c, nil
	}
	image, err := driver.Compile(source, device.Arch)
	if err == nil {
		c.module, err = device.Load(image, entries)
	}
	return c, err
}

func (c *compiled) release() error {
	cache.Lock()
	c.users--
	cache.Unlock()
	return evict(idleKernels)
}

// evict unloads all but that many of the idle models.
func evict(keep int) (err error) {
	cache.Lock()
	defer cache.Unlock()
	for k := len(cache.all) - 1; k >= 0; k-- {
		c := cache.all[k]
		if c.users > 0 {
			continue
		}
		if c.module != nil {
			if keep--; keep >= 0 {
				continue
			}
			err = cmp.Or(err, c.module.Unload())
		}
		cache.all = slices.Delete(cache.all, k, k+1)
	}
	return err
}
