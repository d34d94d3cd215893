// Package emulator lets tests steer the stand-in driver of scripts/with-cuda-emulator.
// Its own tests show that each of the stand-in's checks can fail.
//
// Without the build tag cuda it is empty.
package emulator
