// The team that this window last connected to. Its token is sealed by the system's store.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { app, type BrowserWindow, dialog, shell } from 'electron';
import { z } from 'zod';
import { failureIn } from '../../../shared/errors.ts';
import { readIfPresent, writeAtomically } from '../../disk.ts';
import { serverAt } from '../remote/address.ts';
import { startLogin } from '../remote/device-login.ts';
import { systemStore } from './system-store.ts';

export type TeamSession = { server: string; token: string };

/** The server is sealed with its token, so that an edit of the file cannot send it elsewhere. */
const sessionSchema = z.object({ server: z.string().transform(serverAt), token: z.string() });
const fileSchema = z.object({ sealed: z.string(), isOpen: z.boolean() });

const path = (): string => join(app.getPath('userData'), 'team.json');

function readFile(): z.output<typeof fileSchema> | undefined {
  const text = readIfPresent(path());
  return text ? fileSchema.parse(JSON.parse(`${text}`)) : undefined;
}

export async function recallSession(): Promise<(TeamSession & { isOpen: boolean }) | undefined> {
  const file = readFile();
  if (!file) return undefined;

  const session = sessionSchema.parse(JSON.parse(await systemStore.unseal(file.sealed)));
  return { ...session, isOpen: file.isOpen };
}

/** Returns why the session could not be stored, or null. */
export function rememberSession({ server, token }: TeamSession): Promise<string | null> {
  forgetSession();
  return failureIn(async () => {
    const sealed = await systemStore.seal(JSON.stringify({ server, token }));
    writeAtomically(path(), JSON.stringify({ sealed, isOpen: true }));
  });
}

export function rememberOpen(isOpen: boolean): void {
  const file = readFile();
  if (file) writeAtomically(path(), JSON.stringify({ ...file, isOpen }));
}

export function forgetSession(): void {
  rmSync(path(), { force: true });
}

/** Signs in through the system's browser. It gives nothing if the person cancels. */
export async function signIn(window: BrowserWindow, server: string): Promise<string | undefined> {
  // The page chose the server, so a dialog that the page cannot draw names it first.
  const { response } = await dialog.showMessageBox(window, {
    message: `Sign in to ${server}?`,
    detail: 'Your browser opens, and you sign in there.',
    buttons: ['Cancel', 'Open the Browser'],
    defaultId: 1,
    cancelId: 0,
  });
  if (response !== 1) return undefined;

  const { code, page, token } = await startLogin(server, 'Desktop app');
  await shell.openExternal(page);

  const over = new AbortController();
  void dialog
    .showMessageBox(window, {
      message: `Allow the code ${code} in your browser.`,
      detail: `If no browser opened, go to ${page}`,
      buttons: ['Cancel'],
      signal: over.signal,
    })
    .finally(() => over.abort());

  try {
    return await token(over.signal);
  } catch (error) {
    if (over.signal.aborted) return undefined;
    throw error;
  } finally {
    over.abort();
  }
}
