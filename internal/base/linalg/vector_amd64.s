//go:build !purego

#include "textflag.h"

// A Vector is two registers.

// MIX adds the image of lane k of the vector at SI to lo and hi.
#define MIX(k, lo, hi) \
	VBROADCASTSD (8*k)(SI), Y4;        \
	VFMADD231PD  (64*k)(AX), Y4, lo;   \
	VFMADD231PD  (64*k+32)(AX), Y4, hi

// HELD is MIX for a lane whose image is in the registers a and b.
#define HELD(k, a, b, lo, hi) \
	VBROADCASTSD (8*k)(SI), Y4; \
	VFMADD231PD  a, Y4, lo;     \
	VFMADD231PD  b, Y4, hi

// func mixVectors(m *Mixer, dst, src []Vector, scale float64)
TEXT ·mixVectors(SB), NOSPLIT, $0-64
	MOVQ         m+0(FP), AX
	MOVQ         dst_base+8(FP), DI
	MOVQ         src_base+32(FP), SI
	MOVQ         src_len+40(FP), CX
	MOVQ         scale+56(FP), DX
	CMPB         ·wide(SB), $0
	JNE          wide
	VBROADCASTSD scale+56(FP), Y5
	VMOVUPD      0(AX), Y6
	VMOVUPD      32(AX), Y7
	VMOVUPD      64(AX), Y8
	VMOVUPD      96(AX), Y9
	VMOVUPD      128(AX), Y10
	VMOVUPD      160(AX), Y11
	VMOVUPD      192(AX), Y12
	VMOVUPD      224(AX), Y13
	VMOVUPD      256(AX), Y14
	VMOVUPD      288(AX), Y15
	JMP          test

next:
	VBROADCASTSD (SI), Y4
	VMULPD       Y6, Y4, Y0
	VMULPD       Y7, Y4, Y1
	VBROADCASTSD 32(SI), Y4
	VMULPD       Y14, Y4, Y2
	VMULPD       Y15, Y4, Y3
	HELD(1, Y8, Y9, Y0, Y1)
	MIX(5, Y2, Y3)
	HELD(2, Y10, Y11, Y0, Y1)
	MIX(6, Y2, Y3)
	HELD(3, Y12, Y13, Y0, Y1)
	MIX(7, Y2, Y3)
	VADDPD       Y2, Y0, Y0
	VADDPD       Y3, Y1, Y1
	TESTQ        DX, DX
	JZ           store
	VFMADD231PD  (DI), Y5, Y0
	VFMADD231PD  32(DI), Y5, Y1

store:
	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	ADDQ    $64, SI
	ADDQ    $64, DI

test:
	DECQ CX
	JGE  next
	VZEROUPPER
	RET

	// With AVX-512 a vector is one register.
wide:
	VBROADCASTSD scale+56(FP), Z5
	VMOVUPD      0(AX), Z6
	VMOVUPD      64(AX), Z7
	VMOVUPD      128(AX), Z8
	VMOVUPD      192(AX), Z9
	VMOVUPD      256(AX), Z10
	VMOVUPD      320(AX), Z11
	VMOVUPD      384(AX), Z12
	VMOVUPD      448(AX), Z13
	JMP          wideTest

wideNext:
	VMULPD.BCST      (SI), Z6, Z0
	VMULPD.BCST      32(SI), Z10, Z1
	VFMADD231PD.BCST 8(SI), Z7, Z0
	VFMADD231PD.BCST 40(SI), Z11, Z1
	VFMADD231PD.BCST 16(SI), Z8, Z0
	VFMADD231PD.BCST 48(SI), Z12, Z1
	VFMADD231PD.BCST 24(SI), Z9, Z0
	VFMADD231PD.BCST 56(SI), Z13, Z1
	VADDPD           Z1, Z0, Z0
	TESTQ            DX, DX
	JZ               wideStore
	VFMADD231PD      (DI), Z5, Z0

wideStore:
	VMOVUPD Z0, (DI)
	ADDQ    $64, SI
	ADDQ    $64, DI

wideTest:
	DECQ CX
	JGE  wideNext
	VZEROUPPER
	RET

// func accumulateVectors(sum, change []Vector, largest []float64)
TEXT ·accumulateVectors(SB), NOSPLIT, $0-72
	MOVQ     sum_base+0(FP), DI
	MOVQ     change_base+24(FP), SI
	MOVQ     change_len+32(FP), CX
	MOVQ     largest_base+48(FP), AX
	VPCMPEQQ Y4, Y4, Y4
	VPSRLQ   $1, Y4, Y4              // all but the sign
	JMP      test

next:
	VMOVUPD      (SI), Y0
	VMOVUPD      32(SI), Y1
	VADDPD       (DI), Y0, Y2
	VADDPD       32(DI), Y1, Y3
	VMOVUPD      Y2, (DI)
	VMOVUPD      Y3, 32(DI)
	VANDPD       Y4, Y0, Y0
	VANDPD       Y4, Y1, Y1
	VMAXPD       Y1, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VMAXPD       X1, X0, X0
	VPERMILPD    $1, X0, X1
	VMAXSD       X1, X0, X0
	VMOVSD       X0, (AX)
	ADDQ         $8, AX
	ADDQ         $64, SI
	ADDQ         $64, DI

test:
	DECQ CX
	JGE  next
	VZEROUPPER
	RET
