// Which desk the window shows: this computer's, or a team's.
import { setTimeout as sleep } from 'node:timers/promises';
import { type BrowserWindow, dialog } from 'electron';
import { failureIn, messageOf } from '../../../shared/errors.ts';
import { serverAt } from '../remote/address.ts';
import { revokeLogin } from '../remote/device-login.ts';
import { DESK_URL } from './channel.ts';
import { type DeskLink, startDesk } from './desk-link.ts';
import { notify } from './notifications.ts';
import { linkTeam } from './team-link.ts';
import {
  forgetSession,
  recallSession,
  rememberOpen,
  rememberSession,
  signIn,
  type TeamSession,
} from './team-session.ts';

export type Desks = {
  shown(): DeskLink;
  /** Once started it runs until the app quits, so that connecting to a team stops no payment. */
  local(): DeskLink | undefined;
  /** The team that the app is signed in to. */
  team(): { server: string; isShown: boolean } | undefined;
  /** `onChange` is called now, and whenever `team` has changed. */
  attach(window: BrowserWindow, onChange: () => void): void;
  connect(url: string, how?: 'anew'): Promise<void>;
  showLocal(): void;
  signOut(): Promise<void>;
};

const RECONNECT_MS = 5_000;

export async function openDesks(
  home: string,
  onFailure: (message: string) => void,
): Promise<Desks> {
  const saved = await recallSession().catch(() => {
    forgetSession();
    dialog.showErrorBox(
      'Your team’s session could not be read',
      'Waybill opens this computer’s desk instead. Choose Team › Connect to a Team.',
    );
    return undefined;
  });

  let session: TeamSession | undefined = saved;
  let team = saved?.isOpen ? linkTeam(saved.server, saved.token) : undefined;
  let local = team ? undefined : startDesk(home, onFailure);
  let window: BrowserWindow;
  let onChange: () => void;

  function shown(): DeskLink {
    if (team) return team;
    if (local) return local;

    local = startDesk(home, onFailure);
    void passNotices(local);
    return local;
  }

  /** The local desk's stream ends in an error when it stops, which is reported by itself. */
  async function passNotices(desk: DeskLink): Promise<void> {
    do {
      await notify(window, desk).catch(() => {});
      await sleep(RECONNECT_MS, null, { ref: false });
    } while (desk === team);
  }

  function announce(): void {
    window.setTitle(
      team && session ? `Waybill: team at ${new URL(session.server).host}` : 'Waybill',
    );
    onChange();
  }

  /** The page is loaded anew, so that nothing of one desk is shown as the other's. */
  function show(next: TeamSession | undefined): void {
    void team?.stop();
    team = next && linkTeam(next.server, next.token);
    if (team) void passNotices(team);

    rememberOpen(team !== undefined);
    announce();
    window.loadURL(DESK_URL).catch(console.error);
  }

  async function warn(message: string, detail: string | null): Promise<void> {
    if (detail) await dialog.showMessageBox(window, { type: 'warning', message, detail });
  }

  async function revoke({ server, token }: TeamSession): Promise<void> {
    const failure = await failureIn(() => revokeLogin(server, token));
    await warn(`Your session at ${server} is valid until an admin revokes its token.`, failure);
  }

  async function connect(url: string, how?: 'anew'): Promise<void> {
    const server = serverAt(url);
    if (session?.server === server && !how) return show(session);

    const token = await signIn(window, server);
    if (!token) return;

    const earlier = session;
    session = { server, token };
    const failure = await rememberSession(session);
    show(session);
    await warn('You will have to sign in again when Waybill next opens.', failure);
    if (earlier) await revoke(earlier);
  }

  return {
    shown,
    local: () => local,
    team: () => session && { server: session.server, isShown: team !== undefined },
    showLocal: () => show(undefined),

    attach(...given) {
      [window, onChange] = given;
      window.on('page-title-updated', (event) => event.preventDefault());
      announce();
      void passNotices(shown());
    },

    connect: (url, how) =>
      connect(url, how).catch((error: unknown) =>
        warn('Waybill did not connect to the team.', messageOf(error)),
      ),

    async signOut() {
      const ended = session;
      session = undefined;
      forgetSession();
      if (team) show(undefined);
      else announce();
      if (ended) await revoke(ended);
    },
  };
}
