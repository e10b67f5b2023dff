import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, extname, join } from 'node:path';

export type Page = { body: Uint8Array<ArrayBuffer>; headers: Record<string, string> };

const INDEX = '/index.html';

/** The placeholder in src/renderer/index.html for the nonce, which is new for each load. */
const NONCE_PLACEHOLDER = '{style-nonce}';

const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.txt': 'text/plain; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
};

/** A file that the build wrote, by its path under `out/`. */
export function builtFile(path: string): string {
  return createRequire(import.meta.url).resolve(`#out/${path}`);
}

/**
 * Gives the renderer's files by URL path, and nothing else. `connect` is where a page may make
 * requests to: nowhere, when the API comes over a MessagePort. A team's pages ask to sign in.
 */
export function loadPages(
  connect: "'self'" | "'none'",
  host: 'desk' | 'team' = 'desk',
): (path: string) => Page | undefined {
  const files = new Map(filesUnder(dirname(builtFile('renderer/index.html')), ''));

  return (path) => {
    const name = path === '/' ? INDEX : path;
    const content = files.get(name);
    if (!content) return undefined;

    const nonce = randomBytes(16).toString('base64');
    return {
      body:
        name === INDEX
          ? Buffer.from(`${content}`.replaceAll(NONCE_PLACEHOLDER, nonce).replace('{host}', host))
          : content,
      headers: {
        'content-type': TYPES[extname(name)] ?? 'application/octet-stream',
        'content-security-policy': policy(nonce, connect),
        'x-content-type-options': 'nosniff',
        'referrer-policy': 'no-referrer',
        'cache-control': 'no-cache',
      },
    };
  };
}

function policy(nonce: string, connect: string): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    // Mantine sets its theme's variables in style elements.
    `style-src 'self' 'nonce-${nonce}'`,
    "font-src 'self'",
    "img-src 'self' data:",
    `connect-src ${connect}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

/** With the plainest calls, since Electron must imitate each of them inside an app's archive. */
function filesUnder(folder: string, prefix: string): [string, Buffer<ArrayBuffer>][] {
  return readdirSync(folder).flatMap((name) => {
    const [file, path] = [join(folder, name), `${prefix}/${name}`];
    return statSync(file).isDirectory() ? filesUnder(file, path) : [[path, readFileSync(file)]];
  });
}
