// Runs a real nginx with the manual's configuration.
import { EventEmitter, once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { directory, run } from "./gateway.js";

export interface Nginx {
  /** Resolves when nginx next finds the gateway down. */
  nextBadGateway(): Promise<unknown>;
}

export async function startNginx(origin: string, gateway: string): Promise<Nginx> {
  const home = mkdtempSync(join(directory, "nginx-"));
  const location = readFileSync("src/generated/manual/stadttor.conf", "utf8").replace("http://127.0.0.1:8080", new URL(gateway).origin);
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((name) => `${name}_temp_path ${name};`).join(" ");
  writeFileSync(
    join(home, "nginx.conf"),
    `daemon off; master_process off; pid nginx.pid; error_log stderr notice; events {}
     http { access_log off; ${temporary} server { listen ${new URL(origin).host}; ${location} } }`,
  );
  const child = run(existsSync("/usr/sbin/nginx") ? "/usr/sbin/nginx" : "nginx", ["-e", "stderr", "-p", home, "-c", "nginx.conf"]);
  const failures = new EventEmitter();
  await new Promise<void>((resolve, reject) => {
    const output: string[] = [];
    createInterface({ input: child.stderr }).on("line", (line) => {
      output.push(line);
      // It logs its version once it listens.
      if (/\[notice\].* nginx\//.test(line)) resolve();
      if (line.includes("while connecting to upstream")) failures.emit("refused");
    });
    child.on("error", reject).on("close", () => reject(new Error(`nginx ended:\n${output.join("\n")}`)));
  });
  return { nextBadGateway: () => once(failures, "refused") };
}
