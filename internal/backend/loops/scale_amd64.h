// The body of scaleAVX2 and scaleAVX512.
//
// DI, SI, DX: the row of dst and of a, and its factor. R8, R9, R10: their strides. R12: rows left.
// R11: the bytes before a row's last vector.

	MOVQ w+0(FP), AX
	MOVQ a+16(FP), BX
	CORNER(AX, BX, SI, R9)
	MOVQ dst+8(FP), BX
	CORNER(AX, BX, DI, R8)
	MOVQ view_Rows(BX), R12
	MOVQ view_Cols(BX), R11
	SETMASK(R11)
	RECALLMASK
	LEAQ -8(R11*8), R11
	ANDQ $-BYTES, R11
	MOVQ by+24(FP), DX
	MOVQ stride+32(FP), R10
	SHLQ $3, R10
	CMPB add+40(FP), $0
	JNE  addrow

setrow:
	VBROADCASTSD (DX), V0
	XORQ         AX, AX
	JMP          settest

setnext:
	VMULPD  (SI)(AX*1), V0, V1
	VMOVUPD V1, (DI)(AX*1)
	ADDQ    $BYTES, AX

settest:
	CMPQ AX, R11
	JLT  setnext
	LOADLAST((SI)(AX*1), V1)
	VMULPD V1, V0, V1
	STORELAST(V1, (DI)(AX*1))
	ADDQ R8, DI
	ADDQ R9, SI
	ADDQ R10, DX
	DECQ R12
	JNE  setrow
	VZEROUPPER
	RET

addrow:
	VBROADCASTSD (DX), V0
	XORQ         AX, AX
	JMP          addtest

addnext:
	VMOVUPD     (DI)(AX*1), V1
	VFMADD231PD (SI)(AX*1), V0, V1
	VMOVUPD     V1, (DI)(AX*1)
	ADDQ        $BYTES, AX

addtest:
	CMPQ AX, R11
	JLT  addnext
	LOADLAST((DI)(AX*1), V1)
	LOADLAST((SI)(AX*1), V2)
	VFMADD231PD V2, V0, V1
	STORELAST(V1, (DI)(AX*1))
	ADDQ R8, DI
	ADDQ R9, SI
	ADDQ R10, DX
	DECQ R12
	JNE  addrow
	VZEROUPPER
	RET
