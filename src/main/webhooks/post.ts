// One attempt at a delivery. Node's own client follows no redirect, and lets us check the address.
import { createHmac } from 'node:crypto';
import { lookup } from 'node:dns';
import { request as requestHttp } from 'node:http';
import { request as requestHttps } from 'node:https';
import type { LookupFunction } from 'node:net';
import { messageOf } from '../../shared/errors.ts';
import { orRefuse } from '../../shared/parsed.ts';
import { parseWebhookUrl, refusalOf } from './address.ts';
import type { Webhook } from './endpoints.ts';

export const PATIENCE_MS = 15_000;

/** An answer's body is never read: it is the endpoint's text, and may be anything. */
export type Answer =
  | { status: number; retryAfter?: string | undefined }
  | { failure: string }
  | { failure: string; isStopping: true };

type Sent = { id: string; body: string };

/** A standard webhook is given one message. Slack is given several as the lines of one post. */
export async function post(
  webhook: Webhook,
  messages: readonly [Sent, ...Sent[]],
  now: Date,
  stopping: AbortSignal,
): Promise<Answer> {
  const late = AbortSignal.timeout(PATIENCE_MS);

  try {
    const { headers, body } =
      webhook.kind === 'slack' ? forSlack(messages) : signed(webhook.secret, messages[0], now);
    // An address in the URL itself is not looked up, so it is checked here.
    const url = orRefuse(parseWebhookUrl(webhook.url));
    return await send(url, headers, body, AbortSignal.any([stopping, late]));
  } catch (error) {
    if (stopping.aborted) return { failure: 'Waybill was stopped', isStopping: true };
    if (late.aborted) return { failure: `No answer in ${PATIENCE_MS / 1000} s` };
    // With several addresses, the error is a list and has no message.
    return { failure: messageOf(error instanceof AggregateError ? error.errors[0] : error) };
  }
}

type Content = { headers: Record<string, string>; body: string };

function signed(secret: string, { id, body }: Sent, now: Date): Content {
  const timestamp = `${Math.floor(now.getTime() / 1000)}`;
  const key = Buffer.from(secret.slice('whsec_'.length), 'base64');
  const signature = createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64');

  return {
    headers: {
      'webhook-id': id,
      'webhook-timestamp': timestamp,
      'webhook-signature': `v1,${signature}`,
    },
    body,
  };
}

function forSlack(messages: readonly Sent[]): Content {
  const text = messages.map(({ body }) => body).join('\n');
  return { headers: {}, body: JSON.stringify({ text, mrkdwn: false, unfurl_links: false }) };
}

/** The socket connects to the very addresses that were checked, so a name cannot change in between. */
const checkedLookup: LookupFunction = (hostname, options, done) =>
  lookup(hostname, options, (error, found, family) => {
    if (error) return done(error, found, family);

    const addresses = typeof found === 'string' ? [found] : found.map(({ address }) => address);
    const refusal = refusalOf(addresses);
    done(refusal ? new Error(refusal) : null, found, family);
  });

function send(
  url: URL,
  own: Content['headers'],
  body: string,
  signal: AbortSignal,
): Promise<Answer> {
  const request = url.protocol === 'https:' ? requestHttps : requestHttp;
  const headers = { ...own, 'content-type': 'application/json', 'user-agent': 'Waybill' };
  const options = { method: 'POST', headers, signal, agent: false, lookup: checkedLookup };

  return new Promise((resolve, reject) => {
    request(url, options, (response) => {
      resolve({ status: response.statusCode ?? 0, retryAfter: response.headers['retry-after'] });
      response.destroy();
    })
      .on('error', reject)
      .on('close', () => reject(new Error('The connection closed with no answer')))
      .end(body);
  });
}
