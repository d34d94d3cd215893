package models

import "embed"

// Files holds the example models, each as NAME.ode.
//
//go:embed *.ode
var Files embed.FS
