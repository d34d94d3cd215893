//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "view_amd64.h"

#define BYTES 32
#define TALLTILES(ZERO, READ, STEP, SUM, WRITE, tile, step, end) // too few registers for eight rows
#define V0 Y0
#define V1 Y1
#define V2 Y2
#define V3 Y3
#define V4 Y4
#define V5 Y5
#define V6 Y6
#define V7 Y7
#define V8 Y8
#define V9 Y9
#define V10 Y10
#define V11 Y11
#define V12 Y12
#define V13 Y13
#define V14 Y14
#define V15 Y15

DATA masks<>+0(SB)/8, $-1
DATA masks<>+8(SB)/8, $-1
DATA masks<>+16(SB)/8, $-1
DATA masks<>+24(SB)/8, $-1
GLOBL masks<>(SB), RODATA|NOPTR, $64

// No register is free for the mask of a row's last vector, so that is read whole, and only
// its store is masked.
#define SETMASK(cols) MOVQ cols, CX; NEGQ CX; ANDQ $3, CX; LEAQ masks<>(SB), AX; LEAQ (AX)(CX*8), AX; MOVQ AX, mask-8(SP)
#define RECALLMASK MOVQ mask-8(SP), AX; VMOVUPD (AX), Y13
#define LOADLAST(from, v) VMOVUPD from, v
#define STORELAST(v, to) VMASKMOVPD v, Y13, to

TEXT ·mulAddAVX2(SB), NOSPLIT, $8-40
#include "muladd_amd64.h"

TEXT ·scaleAVX2(SB), NOSPLIT, $8-41
#include "scale_amd64.h"

#define SWEEP(low, high) \
	VBROADCASTSD (DI)(SI*8), Y12; VMOVUPD (DI), Y10; VMOVUPD 32(DI), Y11; \
	VFNMADD231PD Y12, Y8, Y10; VFNMADD231PD Y12, Y9, Y11; VMOVUPD Y10, (DI); VMOVUPD Y11, 32(DI); \
	VBROADCASTSD (DI)(DX*8), Y12; VFMADD231PD Y10, Y12, low; VFMADD231PD Y11, Y12, high; ADDQ R8, DI

#define TOTAL(a, b, c, d, to) VADDPD b, a, a; VADDPD d, c, c; VADDPD c, a, a; VMOVUPD a, to

TEXT ·sweepAVX2(SB), NOSPLIT, $0-48
	PANEL
	VMOVUPD (AX), Y8
	VMOVUPD 32(AX), Y9
	VXORPD  Y0, Y0, Y0
	VXORPD  Y1, Y1, Y1
	VXORPD  Y2, Y2, Y2
	VXORPD  Y3, Y3, Y3
	VXORPD  Y4, Y4, Y4
	VXORPD  Y5, Y5, Y5
	VXORPD  Y6, Y6, Y6
	VXORPD  Y7, Y7, Y7

rows:
	SWEEP(Y0, Y4)
	SWEEP(Y1, Y5)
	SWEEP(Y2, Y6)
	SWEEP(Y3, Y7)
	SUBQ $4, CX
	JGT  rows
	TOTAL(Y0, Y1, Y2, Y3, (BX))
	TOTAL(Y4, Y5, Y6, Y7, 32(BX))
	VZEROUPPER
	RET

// It moves blocks of 4 by 4. The last in each direction may overlap the one before.
//
// DI, SI: the corners of dst and a. R8, R9: their strides, and R10, R11 three times those.
// R12, R13: the row and column of a's last block. AX, BX: those of the block at hand.
TEXT ·transposeAVX2(SB), NOSPLIT, $0-32
	MOVQ to+0(FP), AX
	MOVQ dst+8(FP), BX
	CORNER(AX, BX, DI, R8)
	MOVQ from+16(FP), AX
	MOVQ a+24(FP), BX
	CORNER(AX, BX, SI, R9)
	LEAQ (R8)(R8*2), R10
	LEAQ (R9)(R9*2), R11
	MOVQ view_Rows(BX), R12
	MOVQ view_Cols(BX), R13
	SUBQ $4, R12
	SUBQ $4, R13
	MOVQ $-4, BX

band:
	ADDQ    $4, BX
	CMPQ    BX, R13
	CMOVQGT R13, BX
	MOVQ    BX, DX
	IMULQ   R8, DX
	ADDQ    DI, DX
	LEAQ    (SI)(BX*8), R14
	MOVQ    $-4, AX

block:
	ADDQ        $4, AX
	CMPQ        AX, R12
	CMOVQGT     R12, AX
	MOVQ        AX, CX
	IMULQ       R9, CX
	ADDQ        R14, CX
	VMOVUPD     (CX), X0
	VMOVUPD     (CX)(R9*1), X1
	VMOVUPD     16(CX), X2
	VMOVUPD     16(CX)(R9*1), X3
	VINSERTF128 $1, (CX)(R9*2), Y0, Y0
	VINSERTF128 $1, (CX)(R11*1), Y1, Y1
	VINSERTF128 $1, 16(CX)(R9*2), Y2, Y2
	VINSERTF128 $1, 16(CX)(R11*1), Y3, Y3
	LEAQ        (DX)(AX*8), CX
	VUNPCKLPD   Y1, Y0, Y4
	VUNPCKHPD   Y1, Y0, Y5
	VUNPCKLPD   Y3, Y2, Y6
	VUNPCKHPD   Y3, Y2, Y7
	VMOVUPD     Y4, (CX)
	VMOVUPD     Y5, (CX)(R8*1)
	VMOVUPD     Y6, (CX)(R8*2)
	VMOVUPD     Y7, (CX)(R10*1)
	CMPQ        AX, R12
	JLT         block
	CMPQ        BX, R13
	JLT         band
	VZEROUPPER
	RET
