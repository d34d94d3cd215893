//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Both functions keep the rows in R8, the columns in R9, the values in R10, and the vectors that
// the columns name in DI. R11 is the present row.
#define SETUP(m) \
	MOVQ Shifted_Elimination(m), DX;  \
	MOVQ Elimination_rows(DX), R8;    \
	MOVQ Elimination_columns(DX), R9; \
	MOVQ Shifted_values(m), R10

// SPAN sets BX and CX to the ends of the span at that offset of the row, and AX to its first value.
#define SPAN(offset) \
	MOVL (offset+span_from)(R11), BX; \
	MOVL (offset+span_to)(R11), CX;   \
	MOVQ BX, AX;                      \
	SHLQ $6, AX;                      \
	ADDQ R10, AX

// COLUMN sets a register to the offset of the vector that column BX + k names.
#define COLUMN(k, offset) \
	MOVL (4*k)(R9)(BX*4), offset; \
	SHLQ $6, offset

// TIMES multiplies (Y0, Y1) by (re, im), into (Y2, Y3).
#define TIMES(re, im) \
	VMULPD       re, Y0, Y2; \
	VMULPD       im, Y0, Y3; \
	VFNMADD231PD im, Y1, Y2; \
	VFMADD231PD  re, Y1, Y3

// TAKE moves the vector at that place to (Y0, Y1), and leaves zeros.
#define TAKE(re, im) \
	VMOVUPD re, Y0;  \
	VMOVUPD im, Y1;  \
	VMOVUPD Y13, re; \
	VMOVUPD Y13, im

// UPDATE takes (Y0, Y1) times value k after AX from the vector at that offset.
#define UPDATE(k, offset) \
	VMOVUPD      (64*k)(AX), Y4;       \
	VMOVUPD      (64*k+32)(AX), Y5;    \
	VMOVUPD      (DI)(offset*1), Y2;   \
	VMOVUPD      32(DI)(offset*1), Y3; \
	VFNMADD231PD Y4, Y0, Y2;           \
	VFNMADD231PD Y5, Y0, Y3;           \
	VFMADD231PD  Y5, Y1, Y2;           \
	VFNMADD231PD Y4, Y1, Y3;           \
	VMOVUPD      Y2, (DI)(offset*1);   \
	VMOVUPD      Y3, 32(DI)(offset*1)

// WIDE is UPDATE for AVX-512.
#define WIDE(k, offset) \
	VMOVUPD      (64*k)(AX), Z4;     \
	VSHUFF64X2   $0x4e, Z4, Z4, Z5;  \
	VFNMADD213PD (DI)(offset*1), Z6, Z4; \
	VFNMADD231PD Z5, Z7, Z4;         \
	VMOVUPD      Z4, (DI)(offset*1)

// COLUMNS takes the next four. With their places known, the loads need not wait for the stores.
#define COLUMNS \
	COLUMN(0, DX);  \
	COLUMN(1, R11); \
	COLUMN(2, R12); \
	COLUMN(3, R14); \
	ADDQ $4, BX

// func eliminateVectors(m *Shifted, tasks []task)
TEXT ·eliminateVectors(SB), NOSPLIT, $8-32
	MOVQ         m+0(FP), R13
	SETUP(R13)
	VBROADCASTSD Shifted_scale(R13), Y10
	MOVQ         $0x3ff0000000000000, DX
	VMOVQ        DX, X11
	VBROADCASTSD X11, Y11                // 1
	VPCMPEQQ     Y12, Y12, Y12
	VPSRLQ       $1, Y12, Y12            // all but the sign
	VXORPD       Y13, Y13, Y13
	MOVQ         tasks_base+8(FP), SI
	MOVQ         tasks_len+16(FP), DX
	IMULQ        $task__size, DX
	ADDQ         SI, DX
	MOVQ         DX, end-8(SP)

next:
	CMPQ  SI, end-8(SP)
	JCC   done
	MOVL  task_row(SI), R12
	MOVL  task_at(SI), R14
	MOVL  task_place(SI), DX
	ADDQ  $task__size, SI
	MOVQ  DX, DI
	SHRQ  $2, DI
	SHLQ  $6, DI
	ADDQ  Shifted_work(R13), DI
	SHLQ  $5, R12
	LEAQ  (R8)(R12*1), R11
	TESTB $const_begin, DX
	JNZ   begin

	// R14 is the value to write.
	TAKE((DI)(R12*2), 32(DI)(R12*2))
	SHLQ    $6, R14
	ADDQ    R10, R14
	SPAN(row_upper)
	TESTB   $const_finish, DX
	JNZ     finish
	VMOVUPD Y0, (R14)
	VMOVUPD Y1, 32(R14)
	SUBQ    $3, CX
	CMPQ    BX, CX
	JGE     rest
	CMPB    ·wide(SB), $0
	JEQ     four

	// With AVX-512 a vector is one register. Z6 is (re, re), and Z7 is (-im, im).
	VINSERTF64X4 $1, Y0, Z0, Z6
	VSUBPD       Y1, Y13, Y7
	VINSERTF64X4 $1, Y1, Z7, Z7

fourWide:
	COLUMNS
	WIDE(0, DX)
	WIDE(1, R11)
	WIDE(2, R12)
	WIDE(3, R14)
	ADDQ $256, AX
	CMPQ BX, CX
	JLT  fourWide
	JMP  rest

four:
	COLUMNS
	UPDATE(0, DX)
	UPDATE(1, R11)
	UPDATE(2, R12)
	UPDATE(3, R14)
	ADDQ $256, AX
	CMPQ BX, CX
	JLT  four

rest:
	ADDQ $3, CX

one:
	CMPQ BX, CX
	JGE  next
	COLUMN(0, DX)
	UPDATE(0, DX)
	ADDQ $64, AX
	INCQ BX
	JMP  one

begin:
	MOVQ Shifted_entries(R13), R12
	MOVQ Shifted_Elimination(R13), AX
	MOVQ Elimination_given(AX), AX
	MOVL (row_given+span_from)(R11), BX

given:
	CMPL         BX, (row_given+span_to)(R11)
	JGE          next
	MOVL         (AX)(BX*4), DX
	SHLQ         $6, DX
	VBROADCASTSD (R12)(BX*8), Y0
	VMULPD       Y10, Y0, Y0
	VMOVUPD      Y0, (DI)(DX*1)
	INCQ         BX
	JMP          given

finish:
	MOVQ   row_unknown(R11), DX
	CMPQ   DX, Shifted_shifted(R13)
	JGE    invert
	VADDPD Shifted_shifts(R13), Y0, Y0
	VADDPD (Shifted_shifts+32)(R13), Y1, Y1

invert:
	VANDPD       Y12, Y0, Y2
	VANDPD       Y12, Y1, Y3
	VADDPD       Y3, Y2, Y2
	VDIVPD       Y2, Y11, Y2
	VMULPD       Y2, Y0, Y0
	VMULPD       Y2, Y1, Y1
	VMULPD       Y0, Y0, Y3
	VFMADD231PD  Y1, Y1, Y3
	VDIVPD       Y3, Y2, Y5
	VMULPD       Y5, Y0, Y4
	VFNMADD213PD Y13, Y1, Y5
	VMOVUPD      Y4, (R14)
	VMOVUPD      Y5, 32(R14)

upper:
	CMPQ    BX, CX
	JGE     next
	COLUMN(0, DX)
	TAKE((DI)(DX*1), 32(DI)(DX*1))
	TIMES(Y4, Y5)
	VMOVUPD Y2, (AX)
	VMOVUPD Y3, 32(AX)
	ADDQ    $64, AX
	INCQ    BX
	JMP     upper

done:
	VZEROUPPER
	RET

// SUBTRACT takes the products along a span from (Y0, Y1), and leaves AX past its values.
#define SUBTRACT(offset, next, test) \
	SPAN(offset);                        \
	VXORPD       Y2, Y2, Y2;             \
	VXORPD       Y3, Y3, Y3;             \
	JMP          test;                   \
next:                                    \
	COLUMN(0, DX);                       \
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
	MOVQ x_base+8(FP), R13
	MOVQ x_len+16(FP), R14
	SHLQ $5, R14
	ADDQ R8, R14
	MOVQ Shifted_solved(AX), DI
	MOVQ DI, R12                // the row's own vector
	MOVQ R8, R11
	JMP  forwardTest

forward:
	MOVQ    row_unknown(R11), SI
	SHLQ    $6, SI
	VMOVUPD (R13)(SI*1), Y0
	VMOVUPD 32(R13)(SI*1), Y1
	SUBTRACT(row_lower, lower, lowerTest)
	TIMES((AX), 32(AX))
	VMOVUPD Y2, (R12)
	VMOVUPD Y3, 32(R12)
	ADDQ    $row__size, R11
	ADDQ    $64, R12

forwardTest:
	CMPQ R11, R14
	JCS  forward
	JMP  backwardTest

backward:
	SUBQ    $row__size, R11
	SUBQ    $64, R12
	VMOVUPD (R12), Y0
	VMOVUPD 32(R12), Y1
	SUBTRACT(row_upper, upper, upperTest)
	MOVQ    row_unknown(R11), SI
	SHLQ    $6, SI
	VMOVUPD Y0, (R12)
	VMOVUPD Y1, 32(R12)
	VMOVUPD Y0, (R13)(SI*1)
	VMOVUPD Y1, 32(R13)(SI*1)

backwardTest:
	CMPQ R11, R8
	JHI  backward
	VZEROUPPER
	RET
