<?xml version="1.0" encoding="UTF-8"?>
<ENOTICE>
  <?enotice {"version": 1}?>
  <HEAD>
    <t_adm>AUT</t_adm>
  </HEAD>
  <NOTICE>
    <t_notice_type>T11</t_notice_type>
    <x:key xmlns:x="urn:enotice:extra" name="COORD">F</x:key>
    <x:key xmlns:x="urn:enotice:extra" name="COORD">I</x:key>
    <x:key xmlns:x="urn:enotice:extra" name="ANT_HGT.t_eff_hgt@azm000">5</x:key>
    <ANT_DIAGR_H>
      <x:key xmlns:x="urn:enotice:extra" name="10">1</x:key>
      <t_attn>2</t_attn>
    </ANT_DIAGR_H>
  </NOTICE>
  <TAIL>
    <t_num_notices>1</t_num_notices>
  </TAIL>
</ENOTICE>
