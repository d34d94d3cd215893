// The body of mulAddAVX2 and mulAddAVX512. A strip is up to three vectors wide. It is cut into tiles
// of as many rows as the registers hold, and a tile's sums stay in them over the whole depth.
//
// DI, SI, DX: the tile's corner in dst, a and b. R8, R9, R11: their row strides. R10: a's column
// stride. R12: rows left. R13: three rows of a. R15: the depth.

#define ZERO1(a, x, y, z) VXORPD x, x, x
#define ZERO2(a, x, y, z) ZERO1(a, x, y, z); VXORPD y, y, y
#define ZERO3(a, x, y, z) ZERO2(a, x, y, z); VXORPD z, z, z

#define READ1 LOADLAST((BX), V12)
#define READ2 VMOVUPD (BX), V12; LOADLAST(BYTES(BX), V13)
#define READ3 VMOVUPD (BX), V12; VMOVUPD BYTES(BX), V13; LOADLAST((2*BYTES)(BX), V14)

#define STEP1(a, x, y, z) VBROADCASTSD a, V15; VFMADD231PD V12, V15, x
#define STEP2(a, x, y, z) STEP1(a, x, y, z); VFMADD231PD V13, V15, y
#define STEP3(a, x, y, z) STEP2(a, x, y, z); VFMADD231PD V14, V15, z

// All of dst is read before any is written: a load that overlaps the row just stored would stall.
#define SUMLAST(from, x) LOADLAST(from, V15); VFMADD213PD V15, V12, x; ADDQ R8, AX
#define SUM1(a, x, y, z) SUMLAST((AX), x)
#define SUM2(a, x, y, z) VFMADD213PD (AX), V12, x; SUMLAST(BYTES(AX), y)
#define SUM3(a, x, y, z) VFMADD213PD (AX), V12, x; VFMADD213PD BYTES(AX), V12, y; SUMLAST((2*BYTES)(AX), z)

#define WRITE1(a, x, y, z) STORELAST(x, (DI)); ADDQ R8, DI
#define WRITE2(a, x, y, z) VMOVUPD x, (DI); STORELAST(y, BYTES(DI)); ADDQ R8, DI
#define WRITE3(a, x, y, z) VMOVUPD x, (DI); VMOVUPD y, BYTES(DI); STORELAST(z, (2*BYTES)(DI)); ADDQ R8, DI

#define ROWS1(DO) DO((AX), V0, V1, V2)
#define ROWS2(DO) ROWS1(DO); DO((AX)(R9*1), V3, V4, V5)
#define ROWS4(DO) ROWS2(DO); DO((AX)(R9*2), V6, V7, V8); DO((AX)(R13*1), V9, V10, V11)
#define ROWS8(DO) ROWS4(DO); DO((R14), Z16, Z17, Z18); DO((R14)(R9*1), Z19, Z20, Z21); \
	DO((R14)(R9*2), Z22, Z23, Z24); DO((R14)(R13*1), Z25, Z26, Z27)

#define TILES(n, ROWS, ZERO, READ, STEP, SUM, WRITE, tile, step, end) \
tile: \
	CMPQ R12, $n; JLT end; \
	ROWS(ZERO); \
	MOVQ SI, AX; LEAQ (SI)(R9*4), R14; MOVQ DX, BX; MOVQ R15, CX; \
step: \
	READ; ROWS(STEP); \
	ADDQ R10, AX; ADDQ R10, R14; ADDQ R11, BX; DECQ CX; JNE step; \
	VBROADCASTSD alpha+32(FP), V12; MOVQ DI, AX; ROWS(SUM); \
	RECALLMASK; ROWS(WRITE); \
	LEAQ (SI)(R9*n), SI; SUBQ $n, R12; JMP tile; \
end:

	MOVQ w+0(FP), AX
	MOVQ dst+8(FP), BX
	CORNER(AX, BX, DI, R8)
	MOVQ view_Rows(BX), R12
	MOVQ view_Cols(BX), R14
	MOVQ b+24(FP), BX
	CORNER(AX, BX, DX, R11)
	MOVQ a+16(FP), BX
	CORNER(AX, BX, SI, R9)
	MOVQ view_ColStride(BX), R10
	SHLQ $3, R10
	MOVQ view_Cols(BX), R15
	LEAQ (R9)(R9*2), R13
	SETMASK(R14)
	CMPQ R14, $(BYTES/8)
	JLE  one
	CMPQ R14, $(2*BYTES/8)
	JLE  two

	TALLTILES(ZERO3, READ3, STEP3, SUM3, WRITE3, tile38, step38, end38)
	TILES(4, ROWS4, ZERO3, READ3, STEP3, SUM3, WRITE3, tile34, step34, end34)
	TILES(2, ROWS2, ZERO3, READ3, STEP3, SUM3, WRITE3, tile32, step32, end32)
	TILES(1, ROWS1, ZERO3, READ3, STEP3, SUM3, WRITE3, tile31, step31, end31)
	VZEROUPPER
	RET

two:
	TALLTILES(ZERO2, READ2, STEP2, SUM2, WRITE2, tile28, step28, end28)
	TILES(4, ROWS4, ZERO2, READ2, STEP2, SUM2, WRITE2, tile24, step24, end24)
	TILES(2, ROWS2, ZERO2, READ2, STEP2, SUM2, WRITE2, tile22, step22, end22)
	TILES(1, ROWS1, ZERO2, READ2, STEP2, SUM2, WRITE2, tile21, step21, end21)
	VZEROUPPER
	RET

one:
	TALLTILES(ZERO1, READ1, STEP1, SUM1, WRITE1, tile18, step18, end18)
	TILES(4, ROWS4, ZERO1, READ1, STEP1, SUM1, WRITE1, tile14, step14, end14)
	TILES(2, ROWS2, ZERO1, READ1, STEP1, SUM1, WRITE1, tile12, step12, end12)
	TILES(1, ROWS1, ZERO1, READ1, STEP1, SUM1, WRITE1, tile11, step11, end11)
	VZEROUPPER
	RET
