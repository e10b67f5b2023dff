import { type BrowserWindow, Notification } from 'electron';
import type { DeskLink } from './desk-link.ts';
import { bringForward } from './window.ts';

/** Passes the desk's notices to the system while the person is looking elsewhere. */
export async function notify(window: BrowserWindow, desk: DeskLink): Promise<void> {
  // A notification that is garbage collected no longer responds to a click.
  const showing = new Set<Notification>();

  for await (const event of await desk.api.events()) {
    if (event.kind !== 'notice' || window.isFocused() || !Notification.isSupported()) continue;

    const { title, body, needsSomeone, place } = event.notice;
    const notification = new Notification({ title, body: plain(body), silent: !needsSomeone });
    showing.add(notification);

    // macOS shows none from an unsigned app. This bounces its icon instead.
    notification.on('failed', () => window.flashFrame(true));
    notification.on('close', () => showing.delete(notification));
    notification.on('click', () => {
      bringForward(window);
      desk.command({ name: 'show', place });
    });
    notification.show();
  }
}

/** Linux's notification servers read tags in a body, and a body can quote a contract's message. */
function plain(text: string): string {
  return text.replaceAll('<', '‹').replaceAll('>', '›');
}
