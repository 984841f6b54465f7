// An HTTP and WebSocket proxy on loopback, at which a test makes things go wrong.
import { once } from "node:events";
import { createServer, request as send, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import { connect, type AddressInfo, type Socket } from "node:net";
import { buffer } from "node:stream/consumers";

export interface Exchange {
  /** The URL and the body, for telling requests apart. */
  text: string;
  headers: IncomingHttpHeaders;
  /** Passes the request on, and its answer back unless that is to be lost. */
  forward(options?: { loseAnswer: boolean }): Promise<void>;
  answer(status: number, body?: string): void;
}

export class Proxy {
  address = "";
  /** The text of every request so far. */
  readonly seen: string[] = [];
  #rules: { pattern: RegExp; handle(exchange: Exchange): unknown }[] = [];
  #cut = false;
  readonly #sockets = new Set<Socket>();
  readonly #server = createServer();

  /** `targetOf` returns the address that serves a path. */
  static async start(targetOf: (path: string) => string): Promise<Proxy> {
    const proxy = new Proxy();
    const server = proxy.#server;
    server.on("connection", (socket) => {
      proxy.#sockets.add(socket.on("close", () => proxy.#sockets.delete(socket)));
      if (proxy.#cut) socket.destroy();
    });
    server.on("request", async (request, response) => {
      const { url = "", method, headers } = request;
      const body = await buffer(request).catch(() => undefined);
      if (!body) return;
      const exchange: Exchange = {
        text: `${url} ${body}`,
        headers,
        forward: (options) => forward(targetOf(url) + url, { method, headers }, body, response, options?.loseAnswer),
        answer: (status, text) => void response.writeHead(status).end(text),
      };
      proxy.seen.push(exchange.text);
      const rule = proxy.#rules.find(({ pattern }) => pattern.test(exchange.text));
      await (rule ? rule.handle(exchange) : exchange.forward());
    });
    server.on("upgrade", ({ url = "", headers }, socket) => {
      const upstream = connect(Number(new URL(targetOf(url)).port), "127.0.0.1");
      upstream.write(`GET ${url} HTTP/1.1\r\n${Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`).join("")}\r\n`);
      socket.pipe(upstream).pipe(socket);
      for (const event of ["error", "close"]) {
        socket.on(event, () => upstream.destroy());
        upstream.on(event, () => socket.destroy());
      }
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    proxy.address = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    return proxy;
  }

  /** Hands the matching requests to `handle`, until the returned function is called. The latest rule wins. */
  on(pattern: RegExp, handle: (exchange: Exchange) => unknown): () => void {
    const rule = { pattern, handle };
    this.#rules.unshift(rule);
    return () => (this.#rules = this.#rules.filter((other) => other !== rule));
  }

  /** Leaves the next matching request without an answer, and returns it. */
  hold(pattern: RegExp): Promise<Exchange> {
    return new Promise((resolve) => {
      const end = this.on(pattern, (exchange) => (end(), resolve(exchange)));
    });
  }

  /** Breaks every connection, until the returned function is called. */
  cut(): () => void {
    this.#cut = true;
    this.#sockets.forEach((socket) => socket.destroy());
    return () => (this.#cut = false);
  }

  async stop(): Promise<void> {
    this.cut();
    await once(this.#server.close(), "close");
  }
}

function forward(url: string, options: { method?: string; headers: IncomingHttpHeaders }, body: Buffer, response: ServerResponse, loseAnswer = false) {
  return new Promise<void>((resolve) => {
    const request = send(url, { ...options, agent: false }, (answer) => {
      answer.on("close", resolve);
      response.writeHead(answer.statusCode ?? 502, answer.headers);
      if (!loseAnswer) return void answer.pipe(response);
      // With no byte of an answer, Chromium would send the request again by itself.
      response.flushHeaders();
      answer.resume().on("end", () => response.socket?.end());
    });
    request.on("error", () => (response.destroy(), resolve())).end(body);
  });
}
