import { app, type DownloadItem, dialog, protocol, session, shell } from 'electron';
import { parseTicket } from '../../../shared/cases.ts';
import { NOTICES_FILE } from '../../../shared/notices-file.ts';
import type { Api } from '../../api/client.ts';
import { loadPages } from '../pages.ts';
import { CONNECT_TEAM, DESK_URL } from './channel.ts';
import type { Desks } from './desks.ts';
import { explorerLink } from './explorer-link.ts';
import { openThirdPartyNotices } from './third-party-notices.ts';

const OWN_BLOB = `blob:${DESK_URL}`;
const SAVED_KINDS = /\.(json|csv|journal|html)$/;

/** Must be called before the app is ready. */
export function prepareLockdown(): void {
  app.enableSandbox();
  protocol.registerSchemesAsPrivileged([
    { scheme: 'waybill', privileges: { standard: true, secure: true } },
  ]);
}

/** Restricts every page, however it is created, to the build's own files. */
export function lockDown(desks: Desks): void {
  const pageAt = loadPages("'none'");
  protocol.handle('waybill', ({ url }) => {
    const page = url.startsWith(DESK_URL) ? pageAt(new URL(url).pathname) : undefined;
    return page
      ? new Response(page.body, { headers: page.headers })
      : new Response(null, { status: 404 });
  });

  const pages = session.defaultSession;
  pages.setPermissionRequestHandler((_contents, _permission, answer) => answer(false));
  pages.setPermissionCheckHandler(() => false);
  pages.setDevicePermissionHandler(() => false);
  // The spell checker fetches its dictionaries from Google.
  pages.setSpellCheckerEnabled(false);
  pages.on('will-download', offerToSave);
  pages.webRequest.onBeforeRequest(({ url }, answer) =>
    answer({ cancel: ![DESK_URL, OWN_BLOB, 'devtools:'].some((start) => url.startsWith(start)) }),
  );

  app.on('web-contents-created', (_event, contents) => {
    contents.on('will-frame-navigate', keepToTheDesk);
    contents.on('will-navigate', keepToTheDesk);
    contents.on('will-attach-webview', (event) => event.preventDefault());

    contents.setWindowOpenHandler(({ url }) => {
      const asked = url.startsWith(CONNECT_TEAM)
        ? desks.connect(new URL(url).searchParams.get('url') ?? '')
        : openIfKnown(desks.shown().api, url);
      asked.catch(console.error);
      return { action: 'deny' };
    });
  });
}

/** A file that the page made is saved where the person says. The page never learns the path. */
function offerToSave(event: { preventDefault(): void }, item: DownloadItem): void {
  const [, extension] = SAVED_KINDS.exec(item.getFilename()) ?? [];

  if (extension && item.getURL().startsWith(OWN_BLOB)) {
    // With no path set, Electron asks for one in the system's dialog.
    item.setSaveDialogOptions({
      filters: [{ name: extension.toUpperCase(), extensions: [extension] }],
    });
  } else {
    event.preventDefault();
  }
}

/** A page may load itself again, as it offers to after a crash. */
function keepToTheDesk(event: { url: string; isMainFrame: boolean; preventDefault(): void }): void {
  if (!event.isMainFrame || event.url.split('#')[0] !== DESK_URL) event.preventDefault();
}

async function openIfKnown(api: Api, url: string): Promise<void> {
  if (url === DESK_URL + NOTICES_FILE) return openThirdPartyNotices();

  const { chains } = await api.network.describe();
  const link = explorerLink(
    url,
    chains.flatMap(({ explorer }) => explorer ?? []),
  );
  if (link) await shell.openExternal(link);
  else await openIfTicket(api, url);
}

/** A page can save any link as a ticket, so the person confirms it in a dialog that is not the page's. */
async function openIfTicket(api: Api, url: string): Promise<void> {
  const cases = [...(await api.cases.list({})), ...(await api.cases.list({ closed: true }))];
  if ('error' in parseTicket(url) || !cases.some(({ ticket }) => ticket === url)) return;

  const { response } = await dialog.showMessageBox({
    message: `Open this ticket at ${new URL(url).host}?`,
    detail: url,
    buttons: ['Cancel', 'Open in the browser'],
    cancelId: 0,
  });
  if (response === 1) await shell.openExternal(url);
}
