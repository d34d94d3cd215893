//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// CORNER gives the address of a view's first entry, and its row stride in bytes. R0 is the workspace.
#define CORNER(v, corner, stride) \
	MOVD view_Off(v), corner; ADD corner<<3, R0, corner; MOVD view_RowStride(v), stride; LSL $3, stride

// Eight numbers are four registers.
#define ZERO(a, b, c, d) VEOR a.B16, a.B16, a.B16; VEOR b.B16, b.B16, b.B16; VEOR c.B16, c.B16, c.B16; VEOR d.B16, d.B16, d.B16

// GATHER adds x times V16 to V19.
#define GATHER(x, a, b, c, d) VFMLA x.D2, V16.D2, a.D2; VFMLA x.D2, V17.D2, b.D2; VFMLA x.D2, V18.D2, c.D2; VFMLA x.D2, V19.D2, d.D2

DATA masks<>+0(SB)/8, $-1
DATA masks<>+8(SB)/8, $-1
DATA masks<>+16(SB)/8, $-1
DATA masks<>+24(SB)/8, $-1
DATA masks<>+32(SB)/8, $-1
DATA masks<>+40(SB)/8, $-1
DATA masks<>+48(SB)/8, $-1
DATA masks<>+56(SB)/8, $-1
GLOBL masks<>(SB), RODATA|NOPTR, $128

// WRITE adds alpha times a row of sums to dst. Past the masks, it writes back what it read.
#define WRITE(a, b, c, d) \
	VLD1 (R1), [V16.D2, V17.D2, V18.D2, V19.D2]; VLD1 (R1), [V20.D2, V21.D2, V22.D2, V23.D2]; \
	VFMLA V28.D2, a.D2, V20.D2; VFMLA V28.D2, b.D2, V21.D2; VFMLA V28.D2, c.D2, V22.D2; VFMLA V28.D2, d.D2, V23.D2; \
	VBIT V24.B16, V20.B16, V16.B16; VBIT V25.B16, V21.B16, V17.B16; VBIT V26.B16, V22.B16, V18.B16; VBIT V27.B16, V23.B16, V19.B16; \
	VST1 [V16.D2, V17.D2, V18.D2, V19.D2], (R1); ADD R4, R1

#define READ VLD1 (R14), [V16.D2, V17.D2, V18.D2, V19.D2]; ADD R6, R14
#define STEP(row, x, a, b, c, d) VLD1R (row), [x.D2]; ADD R7, row; GATHER(x, a, b, c, d)

// R1, R2, R3: the tile's corner in dst, a and b. R4, R5, R6: their row strides. R7: a's column stride.
// R8: rows left. R9: the depth. V24 to V27: the masks. V28: alpha.
TEXT ·mulAddNEON(SB), NOSPLIT, $0-40
	MOVD  w+0(FP), R0
	MOVD  dst+8(FP), R10
	CORNER(R10, R1, R4)
	MOVD  view_Rows(R10), R8
	MOVD  view_Cols(R10), R11
	MOVD  $masks<>+64(SB), R12
	SUB   R11<<3, R12, R12
	VLD1  (R12), [V24.D2, V25.D2, V26.D2, V27.D2]
	MOVD  a+16(FP), R10
	CORNER(R10, R2, R5)
	MOVD  view_ColStride(R10), R7
	LSL   $3, R7
	MOVD  view_Cols(R10), R9
	MOVD  b+24(FP), R10
	CORNER(R10, R3, R6)
	FMOVD alpha+32(FP), F28
	VDUP  V28.D[0], V28.D2

four:
	CMP  $4, R8
	BLT  one
	ZERO(V0, V1, V2, V3)
	ZERO(V4, V5, V6, V7)
	ZERO(V8, V9, V10, V11)
	ZERO(V12, V13, V14, V15)
	MOVD R2, R10
	ADD  R5, R10, R11
	ADD  R5, R11, R12
	ADD  R5, R12, R13
	ADD  R5, R13, R2
	MOVD R3, R14
	MOVD R9, R15

fourstep:
	READ
	STEP(R10, V20, V0, V1, V2, V3)
	STEP(R11, V21, V4, V5, V6, V7)
	STEP(R12, V22, V8, V9, V10, V11)
	STEP(R13, V23, V12, V13, V14, V15)
	SUBS $1, R15
	BNE  fourstep
	WRITE(V0, V1, V2, V3)
	WRITE(V4, V5, V6, V7)
	WRITE(V8, V9, V10, V11)
	WRITE(V12, V13, V14, V15)
	SUB  $4, R8
	B    four

one:
	CBZ  R8, done
	ZERO(V0, V1, V2, V3)
	MOVD R2, R10
	ADD  R5, R2
	MOVD R3, R14
	MOVD R9, R15

onestep:
	READ
	STEP(R10, V20, V0, V1, V2, V3)
	SUBS $1, R15
	BNE  onestep
	WRITE(V0, V1, V2, V3)
	SUB  $1, R8
	B    one

done:
	RET

// Setting is adding to minus zero, which V1 holds.
//
// R1, R2, R3: the row of dst and of a, and its factor. R4, R5, R6: their strides. R7: whether to add.
// R8: rows left. R9: the columns.
TEXT ·scaleNEON(SB), NOSPLIT, $0-41
	MOVD  w+0(FP), R0
	MOVD  a+16(FP), R10
	CORNER(R10, R2, R5)
	MOVD  dst+8(FP), R10
	CORNER(R10, R1, R4)
	MOVD  view_Rows(R10), R8
	MOVD  view_Cols(R10), R9
	MOVD  by+24(FP), R3
	MOVD  stride+32(FP), R6
	MOVBU add+40(FP), R7
	MOVD  $(-1<<63), R10
	VDUP  R10, V1.D2

row:
	VLD1R (R3), [V0.D2]
	MOVD  R1, R10
	MOVD  R2, R11
	SUBS  $4, R9, R12
	BLT   rest

four:
	VMOV V1.B16, V2.B16
	VMOV V1.B16, V3.B16
	CBZ  R7, 2(PC)
	VLD1 (R10), [V2.D2, V3.D2]

	VLD1.P 32(R11), [V4.D2, V5.D2]
	VFMLA  V0.D2, V4.D2, V2.D2
	VFMLA  V0.D2, V5.D2, V3.D2
	VST1.P [V2.D2, V3.D2], 32(R10)
	SUBS   $4, R12
	BGE    four

rest:
	ADDS $4, R12
	BEQ  next

one:
	FMOVD F1, F2
	CBZ   R7, 2(PC)
	FMOVD (R10), F2

	FMOVD.P 8(R11), F4
	VFMLA   V0.D2, V4.D2, V2.D2
	FMOVD.P F2, 8(R10)
	SUBS    $1, R12
	BNE     one

next:
	ADD  R4, R1
	ADD  R5, R2
	ADD  R6<<3, R3
	SUBS $1, R8
	BNE  row
	RET

#define SWEEP(a, b, c, d) \
	VLD1R (R2), [V24.D2]; VLD1 (R1), [V16.D2, V17.D2, V18.D2, V19.D2]; \
	VFMLS V24.D2, V20.D2, V16.D2; VFMLS V24.D2, V21.D2, V17.D2; VFMLS V24.D2, V22.D2, V18.D2; VFMLS V24.D2, V23.D2, V19.D2; \
	VST1 [V16.D2, V17.D2, V18.D2, V19.D2], (R1); VLD1R (R3), [V25.D2]; GATHER(V25, a, b, c, d); \
	ADD R4, R1; ADD R4, R2; ADD R4, R3

// V24 is one.
#define TOTAL(a, b, c, d) VFMLA V24.D2, b.D2, a.D2; VFMLA V24.D2, d.D2, c.D2; VFMLA V24.D2, c.D2, a.D2

// R1: a row. R2, R3: its entries in the two columns. R4: the stride. R8: rows left.
TEXT ·sweepNEON(SB), NOSPLIT, $0-48
	MOVD w+0(FP), R0
	MOVD panel+8(FP), R10
	CORNER(R10, R1, R4)
	MOVD view_Rows(R10), R8
	MOVD last+16(FP), R2
	ADD  R2<<3, R1, R2
	MOVD next+24(FP), R3
	ADD  R3<<3, R1, R3
	MOVD shares+32(FP), R10
	VLD1 (R10), [V20.D2, V21.D2, V22.D2, V23.D2]
	ZERO(V0, V1, V2, V3)
	ZERO(V4, V5, V6, V7)
	ZERO(V8, V9, V10, V11)
	ZERO(V12, V13, V14, V15)

rows:
	SWEEP(V0, V1, V2, V3)
	SWEEP(V4, V5, V6, V7)
	SWEEP(V8, V9, V10, V11)
	SWEEP(V12, V13, V14, V15)
	SUBS  $4, R8
	BGT   rows
	FMOVD $1.0, F24
	VDUP  V24.D[0], V24.D2
	TOTAL(V0, V4, V8, V12)
	TOTAL(V1, V5, V9, V13)
	TOTAL(V2, V6, V10, V14)
	TOTAL(V3, V7, V11, V15)
	MOVD  dots+40(FP), R10
	VST1  [V0.D2, V1.D2, V2.D2, V3.D2], (R10)
	RET
