// Commands, typed options, and help that is wrapped by the width of its text.
import yargs from 'yargs';

const parser = () =>
  yargs()
    .scriptName('orchard')
    .locale('en')
    .wrap(50)
    .version(false)
    .exitProcess(false)
    .command('plant <tree>', '木を植える: plant a tree in the first row that has room 🌳', {}, ({ tree, rows }) => {
      console.log(tree, rows);
    })
    .option('rows', { alias: 'r', type: 'number', default: 1, describe: 'How many rows to try' })
    .strict();
await parser().parseAsync(['plant', 'fig', '-r', '3']);
console.log(await parser().getHelp());
await parser()
  .fail((message) => console.log(message))
  .parseAsync(['--colour']);
