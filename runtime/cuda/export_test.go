//go:build cuda

package cuda

// Evict unloads all but that many of the models that no solve uses.
var Evict = evict
