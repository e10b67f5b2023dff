// What the two hosts that speak HTTP share.
import { once } from 'node:events';
import type { Server, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { messageOf, RefusedError } from '../../shared/errors.ts';
import { LARGEST_FILE_BYTES } from '../../shared/file-text.ts';
import type { Page } from './pages.ts';

export const LOOPBACK = '127.0.0.1';

/** A file travels as base64. */
export const LARGEST_BODY_BYTES = 2 * LARGEST_FILE_BYTES;

/** Returns the port, which the system chooses if `port` is 0. */
export async function listen(server: Server, port: number, host: string): Promise<number> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    throw new RefusedError(`Port ${port} cannot be used (${messageOf(error)}). Choose another.`);
  }
  return (server.address() as AddressInfo).port;
}

export function isUnder(path: string, prefix: string): boolean {
  return path === prefix || path.startsWith(`${prefix}/`);
}

export function sendPage(response: ServerResponse, page: Page | undefined): void {
  if (page) response.writeHead(200, page.headers).end(page.body);
  else sendText(response, 404, 'There is no such page.');
}

export function sendText(response: ServerResponse, status: number, text: string): void {
  response.writeHead(status, { 'content-type': 'text/plain; charset=utf-8' }).end(text);
}
