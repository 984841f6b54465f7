// Command generate runs gqlgen with our plugins, and publishes the schema. Run it
// from the repository's root.
package main

import (
	"fmt"
	"io"
	"log"
	"os"

	"github.com/99designs/gqlgen/api"
	"github.com/99designs/gqlgen/codegen/config"
)

func main() {
	log.SetOutput(io.Discard) // gqlgen logs each field that it gives a resolver.
	if err := generate(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func generate() error {
	settings, err := config.LoadConfig("gqlgen.yml")
	if err != nil {
		return err
	}
	if err := settings.LoadSchema(); err != nil {
		return err
	}
	services, err := readServices()
	if err != nil {
		return err
	}
	bound, err := writeAliases(settings.Schema, services)
	if err != nil {
		return err
	}
	if err := api.Generate(settings, api.AddPlugin(directPlugin{}), api.AddPlugin(resolverPlugin{services, bound})); err != nil {
		return err
	}
	return publish()
}
