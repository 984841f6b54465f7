package cli

import (
	"fmt"
	"path/filepath"

	"github.com/stadttor/stadttor/internal/app/sandbox"
)

// addDocuments writes the sandbox's PDFs into a subfolder of directory, and adds it to the settings.
func addDocuments(directory string, persons int, settings map[string]string) error {
	folder := filepath.Join(directory, "documents")
	settings["STADTTOR_DOCUMENTS_DIR"] = folder
	return sandbox.WriteDocuments(folder, persons)
}

// writeDemoEnvFile writes the settings with which other commands can use the running demo, and prints an example.
func writeDemoEnvFile(process Process, directory, address string, settings map[string]string) error {
	envFile := filepath.Join(directory, "demo.env")
	if err := writeEnvFile(envFile, settings); err != nil {
		return err
	}
	_, err := fmt.Fprintf(process.Stdout, "\nTo export a query's result:\n\n    export %s=$(stadttor token --env-file %s --role ANALYST)\n    stadttor export --url %s QUERY-FILE -o result.xlsx\n",
		tokenVariable, envFile, address)
	return err
}
