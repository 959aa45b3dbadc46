import { median, startServer, timeNode } from "./measure.mjs";

export async function startup(newHome) {
  const home = newHome();
  const [bare, server, memory] = [[], [], []];
  for (let round = 0; round < 21; round++) {
    bare.push(timeNode(["-e", "0"], home));
    const start = performance.now();
    const started = await startServer(home);
    await started.request("tools/list", {});
    server.push(performance.now() - start);
    memory.push(started.mebibytes());
    await started.stop();
  }
  return [
    { name: "start to tools/list, against node -e 0", times: [median(server), median(bare)], target: 6 },
    { name: "memory at tools/list", mebibytes: median(memory), target: 90 },
  ];
}
