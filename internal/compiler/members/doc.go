// Package members builds the kernels that carry the members of a sweep in lanes. Package lane has
// their record, and package solver/lanes drives them.
//
// No kernel branches, and none looks at another lane, so a member's numbers do not depend on its
// neighbours.
package members
