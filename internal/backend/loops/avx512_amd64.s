//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "view_amd64.h"

#define BYTES 64
#define TALLTILES(ZERO, READ, STEP, SUM, WRITE, tile, step, end) TILES(8, ROWS8, ZERO, READ, STEP, SUM, WRITE, tile, step, end)
#define V0 Z0
#define V1 Z1
#define V2 Z2
#define V3 Z3
#define V4 Z4
#define V5 Z5
#define V6 Z6
#define V7 Z7
#define V8 Z8
#define V9 Z9
#define V10 Z10
#define V11 Z11
#define V12 Z12
#define V13 Z13
#define V14 Z14
#define V15 Z15

// The last vector of a row of so many columns is masked by K1.
#define SETMASK(cols) LEAQ -1(cols), CX; ANDQ $7, CX; MOVQ $2, AX; SHLQ CX, AX; DECQ AX; KMOVW AX, K1
#define RECALLMASK
#define LOADLAST(from, v) VMOVUPD.Z from, K1, v
#define STORELAST(v, to) VMOVUPD v, K1, to

TEXT ·mulAddAVX512(SB), NOSPLIT, $0-40
#include "muladd_amd64.h"

TEXT ·scaleAVX512(SB), NOSPLIT, $0-41
#include "scale_amd64.h"

#define SWEEP(sum) \
	VMOVUPD (DI), Z5; VFNMADD231PD.BCST (DI)(SI*8), Z4, Z5; VMOVUPD Z5, (DI); \
	VPERMPD Z5, Z7, Z6; VFMADD231PD Z5, Z6, sum; ADDQ R8, DI

TEXT ·sweepAVX512(SB), NOSPLIT, $0-48
	PANEL
	VMOVUPD      (AX), Z4
	VPBROADCASTQ DX, Z7
	VXORPD       Z0, Z0, Z0
	VXORPD       Z1, Z1, Z1
	VXORPD       Z2, Z2, Z2
	VXORPD       Z3, Z3, Z3

rows:
	SWEEP(Z0)
	SWEEP(Z1)
	SWEEP(Z2)
	SWEEP(Z3)
	SUBQ    $4, CX
	JGT     rows
	VADDPD  Z1, Z0, Z0
	VADDPD  Z3, Z2, Z2
	VADDPD  Z2, Z0, Z0
	VMOVUPD Z0, (BX)
	VZEROUPPER
	RET
