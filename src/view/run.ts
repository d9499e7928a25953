// One run of a view, from its opening to its end.
import { landOn } from "../plot/land.js";
import { type Files, SessionClient } from "./client.js";
import type { Subject } from "./display.js";
import { Player } from "./player.js";
import type { Description, Frame, Opening } from "./session.js";

export class Run {
  readonly client: SessionClient = new SessionClient();
  readonly player: Player;
  description: Description | undefined;
  private subject: Subject | undefined;
  private land: Promise<number[][]> | undefined;
  private showing: Promise<unknown> = Promise.resolve();

  constructor(onFrame: (subject: Subject, frame: Frame) => void, onFailure: (error: unknown) => void) {
    this.player = new Player(this.client, (frame) => this.subject && onFrame(this.subject, frame), onFailure);
  }

  async open(opening: Opening, files: Files): Promise<Description> {
    this.client.give(files);
    return (this.description = await this.client.call("open", opening));
  }

  /** Chooses what is drawn, and takes a frame of it. Frames that come meanwhile are dropped. */
  show(name?: string, slice?: Readonly<Record<string, number>>): Promise<Frame> {
    const change = async (): Promise<Frame> => {
      const before = this.subject;
      this.subject = undefined;
      const { sheet, variable } = await this.client.call("show", name, slice).catch((error: unknown) => ((this.subject = before), Promise.reject(error)));
      const land = sheet.radius === undefined || sheet.alien ? [] : await (this.land ??= landOn(sheet.radius));
      this.subject = { sheet, variable, land, marker: this.description?.marker, backward: this.description?.backward };
      return this.player.advance({ steps: 0, measure: true });
    };
    return (this.showing = this.showing.then(change, change));
  }

  close(): void {
    this.player.keepRunning(false);
    this.client.close();
  }
}
