// How to install each kind of installer that electron-builder.json asks for.
import { execFileSync } from 'node:child_process';
import { chmodSync, copyFileSync } from 'node:fs';
import { join } from 'node:path';

type Installed = { program: string; uninstall?(): void };

type Installer = { extension: string; install(file: string, folder: string): Installed };

function run(program: string, ...args: string[]): void {
  execFileSync(program, args, { stdio: 'inherit' });
}

export const INSTALLERS: Record<string, Installer> = {
  AppImage: {
    extension: 'AppImage',
    install(file, folder) {
      const program = join(folder, 'Waybill.AppImage');
      copyFileSync(file, program);
      chmodSync(program, 0o755);
      return { program };
    },
  },

  // Unpacking would skip its install script, which is what lets Chromium's sandbox run.
  deb: {
    extension: 'deb',
    install(file) {
      run('sudo', 'apt-get', 'install', '--yes', file);
      return {
        program: '/opt/Waybill/waybill',
        uninstall: () => run('sudo', 'apt-get', 'remove', '--yes', 'waybill'),
      };
    },
  },

  dmg: {
    extension: 'dmg',
    install(file, folder) {
      const [volume, app] = [join(folder, 'volume'), join(folder, 'Waybill.app')];
      run('hdiutil', 'attach', file, '-nobrowse', '-readonly', '-mountpoint', volume);
      run('ditto', join(volume, 'Waybill.app'), app);
      run('hdiutil', 'detach', volume, '-force');
      return { program: join(app, 'Contents/MacOS/Waybill') };
    },
  },

  nsis: {
    extension: 'exe',
    install(file, folder) {
      const app = join(folder, 'Waybill');
      // NSIS takes its folder last and unquoted. `_?=` makes the uninstaller finish before it exits.
      run(file, '/S', `/D=${app}`);
      return {
        program: join(app, 'Waybill.exe'),
        uninstall: () => run(join(app, 'Uninstall Waybill.exe'), '/S', `_?=${app}`),
      };
    },
  },
};
