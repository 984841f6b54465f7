package sim

import (
	"bytes"
	"crypto/hmac"
	"crypto/md5" //nolint:gosec // NTLM is defined with it.
	"crypto/rand"
	"encoding/base64"
	"encoding/binary"
	"net/http"
	"slices"
	"strings"
	"unicode/utf16"

	"golang.org/x/crypto/md4" //nolint:gosec,staticcheck // NTLM is defined with it.
)

// The server's side of NTLMv2, as in [MS-NLMP].
const (
	ntlmSignature    = "NTLMSSP\x00"
	ntlmNegotiate    = 1
	ntlmChallenge    = 2
	ntlmAuthenticate = 3
	// Unicode, NTLM, extended session security and target information.
	ntlmFlags = 0x00000001 | 0x00000200 | 0x00080000 | 0x00800000

	// Where an AUTHENTICATE message describes its fields.
	responseField = 20
	domainField   = 28
	userField     = 36
)

var littleEndian = binary.LittleEndian

func ntlmMessage(r *http.Request) []byte {
	scheme, text, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	message, err := base64.StdEncoding.DecodeString(text)
	if err != nil || (scheme != "NTLM" && scheme != "Negotiate") {
		return nil
	}
	return message
}

func ntlmType(message []byte) uint32 {
	if len(message) < 12 || !bytes.HasPrefix(message, []byte(ntlmSignature)) {
		return 0
	}
	return littleEndian.Uint32(message[8:])
}

// challenge answers the handshake's requests before the last. The nonce is valid for this connection only.
func (s *Simulator) challenge(w http.ResponseWriter, r *http.Request) {
	if ntlmType(ntlmMessage(r)) != ntlmNegotiate {
		s.deny(w)
		return
	}
	nonce := make([]byte, 8)
	rand.Read(nonce)
	s.auth.mu.Lock()
	s.auth.challenges[r.RemoteAddr] = nonce
	s.auth.mu.Unlock()

	message := slices.Concat(
		littleEndian.AppendUint32([]byte(ntlmSignature), ntlmChallenge),
		[]byte{0, 0, 0, 0, 48, 0, 0, 0}, // no target name
		littleEndian.AppendUint32(nil, ntlmFlags),
		nonce,
		make([]byte, 8),
		[]byte{12, 0, 12, 0, 48, 0, 0, 0}, // target information: 12 bytes at 48
		[]byte{1, 0, 4, 0, 'C', 0, 'S', 0, 0, 0, 0, 0}, // the computer's name, and the end
	)
	scheme, _, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	w.Header().Set("Www-Authenticate", scheme+" "+base64.StdEncoding.EncodeToString(message))
	writeErrorPage(w, http.StatusUnauthorized)
}

func (s *Simulator) checkNTLM(r *http.Request) bool {
	s.auth.mu.Lock()
	nonce := s.auth.challenges[r.RemoteAddr]
	delete(s.auth.challenges, r.RemoteAddr)
	s.auth.mu.Unlock()
	return nonce != nil && verifyNTLM(ntlmMessage(r), nonce, s.config.Username, s.config.Password)
}

func verifyNTLM(message, nonce []byte, account, password string) bool {
	domain, user, ok := strings.Cut(account, `\`)
	if !ok {
		domain, user = "", account
	}
	response := ntlmField(message, responseField)
	if len(response) <= 24 || // 24 bytes are NTLMv1.
		!bytes.Equal(ntlmField(message, userField), utf16LE(user)) || !bytes.Equal(ntlmField(message, domainField), utf16LE(domain)) {
		return false
	}
	hash := md4.New() //nolint:gosec // NTLM is defined with it.
	hash.Write(utf16LE(password))
	key := sign(hash.Sum(nil), utf16LE(strings.ToUpper(user)+domain))
	proof, rest := response[:md5.Size], response[md5.Size:]
	return hmac.Equal(proof, sign(key, slices.Concat(nonce, rest)))
}

func ntlmField(message []byte, at int) []byte {
	if len(message) < at+8 {
		return nil
	}
	start := int64(littleEndian.Uint32(message[at+4:]))
	end := start + int64(littleEndian.Uint16(message[at:]))
	if end > int64(len(message)) {
		return nil
	}
	return message[start:end]
}

func sign(key, data []byte) []byte {
	mac := hmac.New(md5.New, key)
	mac.Write(data)
	return mac.Sum(nil)
}

func utf16LE(text string) []byte {
	var encoded []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		encoded = littleEndian.AppendUint16(encoded, unit)
	}
	return encoded
}
