package dsl_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
	"unicode"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/symdiff"
)

// A name heads a CSV column, so it must hold no separator and not start a formula.
var inertName = regexp.MustCompile(`^[\pL\p{Nd}_][\pL\pM\p{Nd}_.+$%&~^@?-]*('*|\([\pL\pM\p{Nd}_.'+-]+\))$`)

func FuzzParse(f *testing.F) {
	for _, src := range []string{
		"param mu = 1, k = 2*mu // x'' = mu*(1 - x^2)*x' - k*x // init x = 2, x' = 0 // time 0 to 6.3 // order 3",
		"p a=1 b=2 // !c=a/b // dx/dt=if(x<a&t>b|not(c))then(f(x,1))else(2^3^2) // f(u,v)=mod(u,v) // x(0)=1 // aux e(mV)=x // @ total=2,dt=-.1,t0=1 // d",
		"number n=3 // %[1..n] // u[j]'=sum(1,n)of(shift(u1,i'-1)*u[i'])+\\ // [j*2] // % // init u[1..3]=1,u[j]=2",
		"θ′ = x ≤ 1 && !t ? −θ² : 1e-3 # é // x = 1 // \" note // set a {x=1} // b x",
		"prm k-1=2mV % a note // 4q'=-k-1*4 q \\\\ // +1 // auz I-Ca=1/4q // u[1...2]'=1 // a note // @ total=2oo",
		"2 // v x=1 // f r // a e // u f 1 arg1 // ox f(r) // o t // o x // d",
		"x'=int{exp(-t)#x} // global 1 x {x=0} // 0=x // x(t+1)=ran(1)",
		"x' = 1 // when x == 1, after x, priority -t, initially false, while true do x = triggered(delay(x, 1)) + x",
		"x' = -delay(x, f(t)) // table f % 3 0 1 t+1 // history x = t // when x < 0 && t > 1 do x = 1, stop // at 0:1:3, 5 do a = a + 1 // param a = 1",
		"u'' = k*c // 0 = c - u // solve c = 1, k = 2 // boundary u(0) = 0, u'(1) = k*u(1), u(0.5) = 1 // table g = \"g.csv\"",
		"u[0..3]'=k([j])+s*w+a // special k=conv(e,4,1,q,u0) // table q % 3 -1 1 t // wiener w // par s=0 // a=b/2 // b=a+u0 // bdry u0'-1 // global 0 t {u1=1;arret=s} // done",
	} {
		f.Add([]byte(lines(src)))
	}
	f.Fuzz(checkSource)
}

// Random rows of whole tokens reach further than random bytes do.
func TestTokenSoup(t *testing.T) {
	heads := strings.Fields("x'= x'= y''= a= f(u)= !b= x(0)= u[1..3]'= u[j]'= w[2..n]= par~ par~n= number~n= init~ init~x= aux~e= time~ time~0~to~ @~total= @~t0= %[1..2] % order~ dz/dt= @~ prm~ auz~ w~ 2a= d2a/dt= aux~ par~k-1= v~ o~ u~f~1~ when~ when~x<1~do~ when~t>1,after~ when~t>1,persistent~do~z0=triggered( at~ at~1~do~x= history~z0= 0= solve~ solve~c= boundary~ boundary~z0(0)= b~ global~1~ global~0~t{z0= table~q~%~3~0~1~ table~q= special~k= wiener~")
	words := strings.Fields(`x x a b n u u1 t 0 1 2 .5 1e308 - - + * / ^ < == & | ! ? : ( ( ) ) , = ~ ' ² f( sin( min( mod( not( if( )then( )else( sum( )of( i' shift( [j] u[j-1] [ ] .. and to ; \ # do stop { } z0 z0( q( k( delay( delay(z0, ran( conv(e,1,1,q,z0) "`)
	r := rand.New(rand.NewPCG(3, 4))
	for range 5_000 {
		src := []string{"z0'=1\n", "z0'=1\n@~\n", "1\nv~z0\no~1\n"}[r.IntN(3)]
		for range 1 + r.IntN(4) {
			src += heads[r.IntN(len(heads))]
			for range r.IntN(7) {
				src += words[r.IntN(len(words))]
			}
			src += "\n"
		}
		if checkSource(t, []byte(strings.ReplaceAll(src, "~", " "))); t.Failed() {
			t.Fatalf("%q", src)
		}
	}
}

func checkSource(t *testing.T, src []byte) {
	m, err := dsl.Parse("m.ode", src)
	var list dsl.Diagnostics
	if err == nil {
		checkModel(t, m)
		list = m.Warnings
	} else if !errors.As(err, &list) || len(list) == 0 {
		t.Fatalf("the error is %#v", err)
	}
	for _, d := range list {
		control := func(r rune) bool { return unicode.IsControl(r) && r != '\n' && r != '\t' }
		if d.Pos.Line < 1 || d.Pos.Col < 1 || d.Remedy == "" || strings.ContainsFunc(d.String(), control) {
			t.Errorf("%#v", d)
		}
	}
}

func checkModel(t *testing.T, m *dsl.Model) {
	columns := map[string]bool{"t": true}
	column := func(name, text string) {
		if !inertName.MatchString(name) || columns[name] || strings.ContainsFunc(text, unicode.IsControl) || strings.Contains(text, "*/") {
			t.Errorf("column %q: %q", name, text)
		}
		columns[name] = true
	}
	for _, s := range m.States {
		column(s.Name, s.Text)
	}
	for _, a := range m.Aux {
		column(a.Name, a.Text)
	}
	for _, n := range symdiff.Sorted(collect(m.States, func(s dsl.State) *symdiff.Node { return s.Init })...) {
		if n.Op == symdiff.Load && n.Slot.Buffer != symdiff.ParamBuffer {
			t.Errorf("an initial value loads %v", n.Slot)
		}
	}
	sizes := map[int]int{symdiff.TimeBuffer: 1, symdiff.StateBuffer: len(m.States), symdiff.ParamBuffer: len(m.Params), symdiff.InputBuffer: len(m.Inputs)}
	if m.Boundary != nil {
		sizes[symdiff.StateBuffer] *= len(m.Boundary.Times)
	}
	for _, e := range m.Events {
		sizes[symdiff.StateBuffer] = max(sizes[symdiff.StateBuffer], len(m.States)+len(e.Held))
	}
	for _, n := range symdiff.Sorted(m.Expressions()...) {
		if n.Op == symdiff.Load && n.Slot.Index >= sizes[n.Slot.Buffer] {
			t.Errorf("an expression loads %v", n.Slot)
		}
	}
	y := start(m)
	for _, v := range append(y, m.T1-m.T0) {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			t.Errorf("start %v, span %g to %g", y, m.T0, m.T1)
		}
	}
	if len(field(m, m.T0, y)) == 0 || len(outputs(m, m.T0, y)) != len(m.Aux) {
		t.Error("the model is incomplete")
	}
}
