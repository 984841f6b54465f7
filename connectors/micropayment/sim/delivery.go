package sim

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
)

// notificationTransport uses no proxy and follows no redirect. It keeps no
// connection open, because Go would repeat a GET on a reused one.
var notificationTransport = &http.Transport{DisableKeepAlives: true}

// deliver sends a notification once, and applies its reply.
func (s *Simulator) deliver(address string, notification Notification) error {
	ctx, cancel := context.WithTimeout(context.Background(), s.config.NotifyTimeout)
	defer cancel()
	request, err := s.newRequest(ctx, address, s.form(notification))
	if err != nil {
		return err
	}
	response, err := notificationTransport.RoundTrip(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("the receiver replied with HTTP %d", response.StatusCode)
	}
	body, err := io.ReadAll(io.LimitReader(response.Body, 1<<20))
	if err != nil {
		return err
	}
	reply, err := url.ParseQuery(strings.NewReplacer("\r", "", "\n", "&").Replace(string(body)))
	if err != nil || reply.Get("error") != "0" {
		return errors.New("the receiver did not reply with error=0")
	}
	if notification.Action == NotifySessionStatus {
		s.applyReplyParams(notification, reply)
	}
	return nil
}

func (s *Simulator) newRequest(ctx context.Context, address, form string) (*http.Request, error) {
	if s.config.NotifyByPOST {
		request, err := http.NewRequestWithContext(ctx, http.MethodPost, address, strings.NewReader(form))
		if err == nil {
			request.Header.Set("Content-Type", formType)
		}
		return request, err
	}
	separator := "?"
	if strings.Contains(address, "?") {
		separator = "&"
	}
	return http.NewRequestWithContext(ctx, http.MethodGet, address+separator+form, nil)
}

func (s *Simulator) form(notification Notification) string {
	testMode := "0"
	if notification.TestMode {
		testMode = "1"
	}
	pairs := []pair{{"action", notification.Action}, {"testMode", testMode}, {"sessionId", notification.SessionID}}
	if notification.Action == NotifySessionStatus {
		pairs = append(pairs, pair{"status", notification.Status})
		pairs = append(pairs, freeParamPairs(notification.FreeParams)...)
	} else {
		pairs = append(pairs, pair{"transactionId", notification.Transaction.ID})
		pairs = append(pairs, s.transactionPairs(notification.Transaction)...)
	}
	encoded := make([]string, len(pairs))
	for i, p := range pairs {
		encoded[i] = url.QueryEscape(p.name) + "=" + toWire(p.value, notification.latin1)
	}
	return strings.Join(encoded, "&")
}

func (s *Simulator) applyReplyParams(notification Notification, reply url.Values) {
	changes := map[string]string{}
	for name := range reply {
		if key, ok := freeParamKey(name); ok {
			changes[key] = fromWire(reply.Get(name), notification.latin1)
		}
	}
	environment := s.live
	if notification.TestMode {
		environment = s.test
	}
	s.update(func() {
		if session, ok := environment.sessions[notification.SessionID]; ok {
			session.FreeParams = merged(session.FreeParams, changes)
		}
	})
}
