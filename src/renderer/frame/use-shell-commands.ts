import { useLocation } from 'wouter';
import { useDeskEvent } from '../api/live.tsx';
import { useDraftOpener } from '../batches/opening/draft-opener.tsx';
import { useHrefOf } from '../routing/use-href-of.ts';

/** Does what the window's menus and notifications ask. */
export function useShellCommands(openPalette: () => void): void {
  const [, navigate] = useLocation();
  const hrefOf = useHrefOf();
  const { open } = useDraftOpener();

  useDeskEvent((event) => {
    if (event.kind !== 'command') return;
    const { command } = event;

    switch (command.name) {
      case 'show':
        return navigate(hrefOf(command.place));
      case 'search':
        return openPalette();
      case 'open-file':
        return open.run(command.file);
      // Its dialog listens for itself.
      case 'connect-team':
        return;
      default:
        command satisfies never;
    }
  });
}
