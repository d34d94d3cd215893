// Server solves concurrent HTTP requests, each under a deadline.
//
//	go run ./examples/server
//	curl 'localhost:8080/vdp?mu=5&end=20&points=11'
//	curl --data-binary @models/lorenz.ode 'localhost:8080/solve?rho=15'
package main

import (
	"context"
	"errors"
	"flag"
	"log"
	"net"
	"net/http"
	"os"
	"os/signal"
	goruntime "runtime"
	"time"
)

func main() {
	address := flag.String("listen", "localhost:8080", "the address to listen on")
	deadline := flag.Duration("deadline", 2*time.Second, "how long a request may wait and solve")
	flag.Parse()

	listener, err := net.Listen("tcp", *address)
	if err != nil {
		log.Fatal(err)
	}
	server := &http.Server{
		Handler:     newService(*deadline, goruntime.GOMAXPROCS(0)).routes(),
		ReadTimeout: 10 * time.Second, WriteTimeout: *deadline + 20*time.Second,
	}
	go func() {
		if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			log.Fatal(err)
		}
	}()
	log.Printf("listening on http://%s", listener.Addr())

	interrupted, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	<-interrupted.Done()
	stop()
	if err := server.Shutdown(context.Background()); err != nil { // lets running solves finish
		log.Fatal(err)
	}
}
