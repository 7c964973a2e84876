// Tags are checked, put in their canonical form, and given once each.
console.log(Intl.getCanonicalLocales(['EN-us', 'en-US', 'iw', 'zh-hant-tw']));
try {
  Intl.getCanonicalLocales('en_US');
} catch (error) {
  console.log(error.name);
}
