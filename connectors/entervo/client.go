package entervo

import (
	"cmp"
	"encoding/base64"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"time"

	"golang.org/x/net/http/httpguts"

	"github.com/stadttor/stadttor/connectors"
)

// Vendor names this connector in errors.
const Vendor = "entervo"

// Config says how to reach one entervo system.
type Config struct {
	// URL is the service's base address. It usually ends in /CustomerMediaWebService.
	URL string
	// Username and Password are sent by HTTP Basic authentication.
	Username string
	Password string
	// Host overrides the Host header, for a server that insists on a fixed name.
	Host string
	// InstanceID selects the data of a facility computer (1000 to 8999) or a
	// management computer (9000 to 99999). Zero leaves the choice to the server.
	InstanceID int
	// Location is the car park's zone, for times that carry none. Default Europe/Berlin.
	Location *time.Location
	HTTP     connectors.Options
}

// Client calls one entervo system. It is safe for concurrent use.
type Client struct {
	http          *connectors.Client
	base          string
	host          string
	authorization string
	instanceID    int
	location      *time.Location
}

// New returns a client. It does not use the network.
func New(config Config) (*Client, error) {
	if err := config.validate(); err != nil {
		return nil, fmt.Errorf("entervo: %w", err)
	}
	location := cmp.Or(config.Location, connectors.Berlin())
	client, err := connectors.New(Vendor, config.HTTP)
	if err != nil {
		return nil, fmt.Errorf("entervo: Config.HTTP: %w", err)
	}
	return &Client{
		http:          client,
		base:          strings.TrimRight(config.URL, "/"),
		host:          config.Host,
		authorization: "Basic " + base64.StdEncoding.EncodeToString([]byte(config.Username+":"+config.Password)),
		instanceID:    config.InstanceID,
		location:      location,
	}, nil
}

// Close drops idle connections.
func (c *Client) Close() { c.http.Close() }

// Health returns the vendor's state, as seen from this client's calls.
func (c *Client) Health() connectors.Health { return c.http.Health() }

func (c Config) validate() error {
	address, err := url.Parse(c.URL)
	switch {
	case err != nil || address.Hostname() == "" || (address.Scheme != "http" && address.Scheme != "https"):
		return errors.New("Config.URL must be an absolute http or https address")
	case address.User != nil || strings.ContainsAny(c.URL, "?#"):
		return errors.New("Config.URL must not hold credentials, a query or a fragment")
	case c.Username == "" || strings.Contains(c.Username, ":"):
		return errors.New("Config.Username is required and must not hold a colon")
	case c.Password == "":
		return errors.New("Config.Password is required")
	case !httpguts.ValidHostHeader(c.Host):
		return errors.New("Config.Host must be a host name, with or without a port")
	case c.InstanceID != 0 && (c.InstanceID < 1000 || c.InstanceID > 99999):
		return errors.New("Config.InstanceID must be 0 or from 1000 to 99999")
	}
	return nil
}
