//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Both functions keep the rows in R8, the columns in R9, the values in R10, and the vectors that
// the columns name in DI. R11 is the present row, and R12 its vector.
#define SETUP(m) \
	MOVQ Shifted_Elimination(m), DX;  \
	MOVQ Elimination_rows(DX), R8;    \
	MOVQ Elimination_columns(DX), R9; \
	MOVQ Shifted_values(m), R10

// ROW goes to the row that the order names at SI.
#define ROW \
	MOVL (SI), R12;        \
	SHLQ $5, R12;          \
	LEAQ (R8)(R12*1), R11; \
	LEAQ (DI)(R12*2), R12

// SPAN sets at and end to the indices of the span at that offset of a row, and value to its first value.
#define SPAN(offset, row, at, end, value) \
	MOVL (offset+span_from)(row), at; \
	MOVL (offset+span_to)(row), end;  \
	MOVQ at, value;                   \
	SHLQ $6, value;                   \
	ADDQ R10, value

// COLUMN sets DX to the offset of the vector that column at names.
#define COLUMN(at) \
	MOVL (R9)(at*4), DX; \
	SHLQ $6, DX

// TIMES multiplies (Y0, Y1) by (re, im), into (Y2, Y3).
#define TIMES(re, im) \
	VMULPD       re, Y0, Y2; \
	VMULPD       im, Y0, Y3; \
	VFNMADD231PD im, Y1, Y2; \
	VFMADD231PD  re, Y1, Y3

// func eliminateVectors(m *Shifted, rows []int32)
TEXT ·eliminateVectors(SB), NOSPLIT, $8-32
	MOVQ         m+0(FP), AX
	SETUP(AX)
	MOVQ         Shifted_work(AX), DI
	VBROADCASTSD Shifted_scale(AX), Y10
	MOVQ         $0x3ff0000000000000, DX
	VMOVQ        DX, X11
	VBROADCASTSD X11, Y11                // 1
	VPCMPEQQ     Y12, Y12, Y12
	VPSRLQ       $1, Y12, Y12            // all but the sign
	VXORPD       Y13, Y13, Y13
	MOVQ         rows_base+8(FP), SI
	MOVQ         rows_len+16(FP), DX
	LEAQ         (SI)(DX*4), DX
	MOVQ         DX, end-8(SP)

row:
	ROW
	MOVQ m+0(FP), AX
	MOVQ Shifted_entries(AX), R13
	MOVQ Shifted_Elimination(AX), AX
	MOVQ Elimination_given(AX), AX
	MOVL (row_given+span_from)(R11), BX
	MOVL (row_given+span_to)(R11), CX
	JMP  givenTest

given:
	MOVL         (AX)(BX*4), DX
	SHLQ         $6, DX
	VBROADCASTSD (R13)(BX*8), Y0
	VMULPD       Y10, Y0, Y0
	VMOVUPD      Y0, (DI)(DX*1)
	INCQ         BX

givenTest:
	CMPQ BX, CX
	JLT  given
	SPAN(row_lower, R11, R13, CX, R14)
	JMP  lowerTest

lower:
	COLUMN(R13)
	VMOVUPD (DI)(DX*1), Y0
	VMOVUPD 32(DI)(DX*1), Y1
	VMOVUPD Y13, (DI)(DX*1)
	VMOVUPD Y13, 32(DI)(DX*1)
	VMOVUPD Y0, (R14)
	VMOVUPD Y1, 32(R14)
	SHRQ    $1, DX
	ADDQ    R8, DX
	SPAN(row_upper, DX, BX, CX, AX)
	INCQ    R13
	ADDQ    $64, R14
	CMPQ    BX, CX
	JGE     lowerTest

	PCALIGN $32

update:
	COLUMN(BX)
	VMOVUPD      (AX), Y4
	VMOVUPD      32(AX), Y5
	VMOVUPD      (DI)(DX*1), Y2
	VMOVUPD      32(DI)(DX*1), Y3
	VFNMADD231PD Y4, Y0, Y2
	VFNMADD231PD Y5, Y0, Y3
	VFMADD231PD  Y5, Y1, Y2
	VFNMADD231PD Y4, Y1, Y3
	VMOVUPD      Y2, (DI)(DX*1)
	VMOVUPD      Y3, 32(DI)(DX*1)
	ADDQ         $64, AX
	INCQ         BX
	CMPQ         BX, CX
	JLT          update

lowerTest:
	CMPL    R13, (row_lower+span_to)(R11)
	JLT     lower
	VMOVUPD (R12), Y0
	VMOVUPD 32(R12), Y1
	VMOVUPD Y13, (R12)
	VMOVUPD Y13, 32(R12)
	MOVQ    m+0(FP), AX
	MOVL    (SI), DX
	CMPQ    DX, Shifted_shifted(AX)
	JGE     invert
	VADDPD  Shifted_shifts(AX), Y0, Y0
	VADDPD  (Shifted_shifts+32)(AX), Y1, Y1

invert:
	VANDPD       Y12, Y0, Y2
	VANDPD       Y12, Y1, Y3
	VADDPD       Y3, Y2, Y2
	VDIVPD       Y2, Y11, Y2
	VMULPD       Y2, Y0, Y0
	VMULPD       Y2, Y1, Y1
	VMULPD       Y0, Y0, Y3
	VFMADD231PD  Y1, Y1, Y3
	VDIVPD       Y3, Y2, Y2
	VMULPD       Y2, Y0, Y4
	VFNMADD213PD Y13, Y1, Y2
	VMOVAPD      Y2, Y5
	VMOVUPD      Y4, (R14)
	VMOVUPD      Y5, 32(R14)
	SPAN(row_upper, R11, BX, CX, AX)
	JMP          upperTest

upper:
	COLUMN(BX)
	VMOVUPD (DI)(DX*1), Y0
	VMOVUPD 32(DI)(DX*1), Y1
	VMOVUPD Y13, (DI)(DX*1)
	VMOVUPD Y13, 32(DI)(DX*1)
	TIMES(Y4, Y5)
	VMOVUPD Y2, (AX)
	VMOVUPD Y3, 32(AX)
	ADDQ    $64, AX
	INCQ    BX

upperTest:
	CMPQ BX, CX
	JLT  upper
	ADDQ $4, SI
	CMPQ SI, end-8(SP)
	JCS  row
	VZEROUPPER
	RET

// SUBTRACT sets (Y0, Y1) to the row's vector less the products along a span, and leaves AX past its values.
#define SUBTRACT(offset, next, test) \
	SPAN(offset, R11, BX, CX, AX);       \
	VMOVUPD      (R12), Y0;              \
	VMOVUPD      32(R12), Y1;            \
	VXORPD       Y2, Y2, Y2;             \
	VXORPD       Y3, Y3, Y3;             \
	JMP          test;                   \
next:                                    \
	COLUMN(BX);                          \
	VMOVUPD      (AX), Y4;               \
	VMOVUPD      32(AX), Y5;             \
	VMOVUPD      (DI)(DX*1), Y6;         \
	VMOVUPD      32(DI)(DX*1), Y7;       \
	VFNMADD231PD Y4, Y6, Y0;             \
	VFNMADD231PD Y4, Y7, Y1;             \
	VFMADD231PD  Y5, Y7, Y2;             \
	VFNMADD231PD Y5, Y6, Y3;             \
	ADDQ         $64, AX;                \
	INCQ         BX;                     \
test:                                    \
	CMPQ         BX, CX;                 \
	JLT          next;                   \
	VADDPD       Y2, Y0, Y0;             \
	VADDPD       Y3, Y1, Y1

// func substituteVectors(m *Shifted, x []Vector)
TEXT ·substituteVectors(SB), NOSPLIT, $0-32
	MOVQ m+0(FP), AX
	SETUP(AX)
	MOVQ x_base+8(FP), DI
	MOVQ x_len+16(FP), R14
	MOVQ Elimination_order(DX), R13
	LEAQ (R13)(R14*4), R14
	MOVQ R13, SI
	JMP  forwardTest

forward:
	ROW
	SUBTRACT(row_lower, lower, lowerTest)
	TIMES((AX), 32(AX))
	VMOVUPD Y2, (R12)
	VMOVUPD Y3, 32(R12)
	ADDQ    $4, SI

forwardTest:
	CMPQ SI, R14
	JCS  forward
	JMP  backwardTest

backward:
	SUBQ    $4, SI
	ROW
	SUBTRACT(row_upper, upper, upperTest)
	VMOVUPD Y0, (R12)
	VMOVUPD Y1, 32(R12)

backwardTest:
	CMPQ SI, R13
	JHI  backward
	VZEROUPPER
	RET
