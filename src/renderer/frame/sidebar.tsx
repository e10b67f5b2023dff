import type { ReactNode } from 'react';
import { PaletteButton } from '../palette/palette-button.tsx';
import mark from '../theme/mark.svg';
import { AppearanceChoice } from './appearance-choice.tsx';
import { Navigation } from './navigation.tsx';
import { News } from './news.tsx';
import classes from './sidebar.module.css';
import { WhoAmI } from './who-am-i.tsx';
import { WorkProgress } from './work-progress.tsx';

export function Sidebar({ onSearch }: { onSearch(): void }): ReactNode {
  return (
    <aside className={classes.sidebar} aria-label="Sidebar">
      <div className={classes.brand}>
        <img src={mark} alt="" width={22} height={22} /> Waybill
      </div>
      <PaletteButton onClick={onSearch} />
      <Navigation />
      <News />
      <WorkProgress />
      <WhoAmI />
      <AppearanceChoice />
    </aside>
  );
}
