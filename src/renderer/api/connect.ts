import { type ClientContext, type ClientLink, createORPCClient } from '@orpc/client';
import { RPCLink as FetchLink } from '@orpc/client/fetch';
import { RPCLink as PortLink } from '@orpc/client/message-port';
import type { Api } from '../../main/api/client.ts';
import { isTeamPage, withSession } from '../sign-in/session.ts';

const KEY_ITEM = 'waybill:key';

/** Reaches the API through whichever host served this page. */
export function connect(): Api {
  return createORPCClient(location.protocol === 'waybill:' ? electronLink() : browserLink());
}

function electronLink(): ClientLink<ClientContext> {
  const { port1, port2 } = new MessageChannel();
  window.postMessage('waybill:connect', location.origin, [port2]);
  port1.start();
  return new PortLink({ port: port1 });
}

function browserLink(): ClientLink<ClientContext> {
  const url = `${location.origin}/rpc`;
  return isTeamPage()
    ? new FetchLink({ url, interceptors: [({ next }) => withSession(() => next())] })
    : new FetchLink({ url, headers: { authorization: `Bearer ${takeKey()}` } });
}

/** Moves the secret out of the address bar, where history and screenshots would keep it. */
function takeKey(): string {
  const url = new URL(location.href);
  const key = url.searchParams.get('key');

  if (key !== null) {
    sessionStorage.setItem(KEY_ITEM, key);
    url.searchParams.delete('key');
    history.replaceState(null, '', url);
  }
  return sessionStorage.getItem(KEY_ITEM) ?? '';
}
