import type { ReactNode } from 'react';
import { Allowed } from '../allowed.tsx';
import { DialogButton } from '../form/dialog-button.tsx';
import { Notice } from '../notice.tsx';
import { UnlockDialog } from './unlock-dialog.tsx';

/** `children` says what waits for the key. */
export function LockedNotice({ name, children }: { name: string; children: string }): ReactNode {
  const unlock = (
    <Allowed to="administer">
      <DialogButton size="xs" dialog={(close) => <UnlockDialog name={name} onClose={close} />}>
        Unlock {name}
      </DialogButton>
    </Allowed>
  );

  return (
    <Notice tone="warn" title={`The key of ${name} is locked`} action={unlock}>
      {children}
    </Notice>
  );
}
