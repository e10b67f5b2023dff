import { app, type BrowserWindow, dialog } from 'electron';
import { counted } from '../../../shared/words.ts';
import type { DeskLink } from './desk-link.ts';

const ANSWER_PATIENCE_MS = 3_000;

/** Closing the window is quitting. Both ask first while anything is being sent. */
export function guardQuitting(window: BrowserWindow, local: () => DeskLink | undefined): void {
  let state: 'running' | 'asking' | 'stopped' = 'running';

  async function intercept(event: { preventDefault(): void }): Promise<void> {
    if (state === 'stopped') return;
    event.preventDefault();
    if (state === 'asking') return;

    state = 'asking';
    // A team's server goes on without this app.
    const desk = local();
    if (desk && !(await mayQuit(window, desk))) {
      state = 'running';
      return;
    }

    window.hide();
    await desk?.stop();
    state = 'stopped';
    app.quit();
  }

  window.on('close', intercept);
  app.on('before-quit', intercept);
}

async function mayQuit(window: BrowserWindow, { api }: DeskLink): Promise<boolean> {
  const signal = AbortSignal.timeout(ANSWER_PATIENCE_MS);
  const totals = await api.overview.totals(undefined, { signal }).catch(() => null);
  if (totals?.unsent === 0) return true;

  const { response } = await dialog.showMessageBox(window, {
    type: 'warning',
    message: totals
      ? `Waybill is still sending ${counted(totals.unsent, 'transfer')}.`
      : 'Waybill is busy, and may be sending.',
    detail:
      'If you quit, what has reached a node may still be paid. The rest waits until Waybill is ' +
      'opened again. Nothing is lost, and nothing is paid twice.',
    buttons: ['Keep Sending', 'Quit'],
    defaultId: 0,
    cancelId: 0,
  });
  return response === 1;
}
