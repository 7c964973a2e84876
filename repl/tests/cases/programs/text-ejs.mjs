// Templates with an include, escaping, an await, and an error that names its line.
import ejs from 'ejs';
import { folderWith } from './lib/scratch.mjs';

const folder = folderWith({
  'page.ejs': "<% for (const tree of trees) { -%>\n<%- await include('row', { tree }) %>\n<% } -%>",
  'row.ejs': '<li><%= await tree %></li>',
});
console.log(await ejs.renderFile(`${folder}/page.ejs`, { trees: ['<pear>', Promise.resolve('fig')] }, { async: true }));
try {
  ejs.render('one\n<%= missing %>');
} catch (error) {
  console.log(error.message);
}
