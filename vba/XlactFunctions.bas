Attribute VB_Name = "XlactFunctions"
' Generated from the function registry by: python -m tools.generate
Option Explicit

Public Function LIFE_PX(Optional mortality, Optional ages, Optional time, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, _
        Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, _
        Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, _
        Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, _
        Optional value15, Optional option16, Optional value16) As Variant
Attribute LIFE_PX.VB_Description = "Probability that a life survives the time"
Attribute LIFE_PX.VB_ProcData.VB_Invoke_Func = " \n20"
    LIFE_PX = XlactCall("LIFE_PX", Array(mortality, ages, time, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, option8, _
        value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, option16, _
        value16))
End Function

Public Function LIFE_QX(Optional mortality, Optional ages, Optional time, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, _
        Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, _
        Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, _
        Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, _
        Optional value15, Optional option16, Optional value16) As Variant
Attribute LIFE_QX.VB_Description = "Probability that a life fails within the time"
Attribute LIFE_QX.VB_ProcData.VB_Invoke_Func = " \n20"
    LIFE_QX = XlactCall("LIFE_QX", Array(mortality, ages, time, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, option8, _
        value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, option16, _
        value16))
End Function

Public Function LIFE_FORCE(Optional mortality, Optional ages, Optional time, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, _
        Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, _
        Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, _
        Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, _
        Optional value15, Optional option16, Optional value16) As Variant
Attribute LIFE_FORCE.VB_Description = "Force of failure of a life at the time"
Attribute LIFE_FORCE.VB_ProcData.VB_Invoke_Func = " \n20"
    LIFE_FORCE = XlactCall("LIFE_FORCE", Array(mortality, ages, time, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, option8, _
        value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, option16, _
        value16))
End Function

Public Function LIFE_EXPECTANCY(Optional mortality, Optional ages, Optional term, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, _
        Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, _
        Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, _
        Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, _
        Optional value15, Optional option16, Optional value16) As Variant
Attribute LIFE_EXPECTANCY.VB_Description = "Curtate expectation of a life; complete with ""frequency"", 0"
Attribute LIFE_EXPECTANCY.VB_ProcData.VB_Invoke_Func = " \n20"
    LIFE_EXPECTANCY = XlactCall("LIFE_EXPECTANCY", Array(mortality, ages, term, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, option8, _
        value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, option16, _
        value16))
End Function

Public Function LIFE_NSP(Optional mortality, Optional ages, Optional interest, Optional term, Optional option1, Optional value1, Optional option2, Optional value2, _
        Optional option3, Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, _
        Optional option7, Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, _
        Optional option11, Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, _
        Optional option15, Optional value15, Optional option16, Optional value16) As Variant
Attribute LIFE_NSP.VB_Description = "Net single premium of an insurance on a life"
Attribute LIFE_NSP.VB_ProcData.VB_Invoke_Func = " \n20"
    LIFE_NSP = XlactCall("LIFE_NSP", Array(mortality, ages, interest, term, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, _
        value7, option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, _
        value15, option16, value16))
End Function

Public Function LIFE_ANNUITY(Optional mortality, Optional ages, Optional interest, Optional term, Optional option1, Optional value1, Optional option2, Optional value2, _
        Optional option3, Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, _
        Optional option7, Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, _
        Optional option11, Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, _
        Optional option15, Optional value15, Optional option16, Optional value16) As Variant
Attribute LIFE_ANNUITY.VB_Description = "Value of an annuity on a life"
Attribute LIFE_ANNUITY.VB_ProcData.VB_Invoke_Func = " \n20"
    LIFE_ANNUITY = XlactCall("LIFE_ANNUITY", Array(mortality, ages, interest, term, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, _
        value7, option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, _
        value15, option16, value16))
End Function

Public Function LIFE_PREMIUM(Optional mortality, Optional ages, Optional interest, Optional term, Optional option1, Optional value1, Optional option2, Optional value2, _
        Optional option3, Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, _
        Optional option7, Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, _
        Optional option11, Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, _
        Optional option15, Optional value15, Optional option16, Optional value16) As Variant
Attribute LIFE_PREMIUM.VB_Description = "Level yearly premium of an insurance on a life; net unless expenses are given"
Attribute LIFE_PREMIUM.VB_ProcData.VB_Invoke_Func = " \n20"
    LIFE_PREMIUM = XlactCall("LIFE_PREMIUM", Array(mortality, ages, interest, term, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, _
        value7, option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, _
        value15, option16, value16))
End Function

Public Function LIFE_RESERVE(Optional mortality, Optional ages, Optional interest, Optional term, Optional time, Optional option1, Optional value1, Optional option2, _
        Optional value2, Optional option3, Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, _
        Optional value6, Optional option7, Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, _
        Optional value10, Optional option11, Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, _
        Optional value14, Optional option15, Optional value15, Optional option16, Optional value16) As Variant
Attribute LIFE_RESERVE.VB_Description = "Prospective reserve of an insurance on a life, before a premium then due; ages are at issue"
Attribute LIFE_RESERVE.VB_ProcData.VB_Invoke_Func = " \n20"
    LIFE_RESERVE = XlactCall("LIFE_RESERVE", Array(mortality, ages, interest, term, time, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, _
        value7, option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, _
        value15, option16, value16))
End Function

Public Function LIFE_SCHEDULE(Optional mortality, Optional ages, Optional interest, Optional term, Optional option1, Optional value1, Optional option2, Optional value2, _
        Optional option3, Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, _
        Optional option7, Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, _
        Optional option11, Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, _
        Optional option15, Optional value15, Optional option16, Optional value16) As Variant
Attribute LIFE_SCHEDULE.VB_Description = "Reserves and the parts of the premium, period by period, of one insurance on a life"
Attribute LIFE_SCHEDULE.VB_ProcData.VB_Invoke_Func = " \n20"
    LIFE_SCHEDULE = XlactCall("LIFE_SCHEDULE", Array(mortality, ages, interest, term, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, _
        value7, option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, _
        value15, option16, value16))
End Function

Public Function JOINT_PX(Optional mortality, Optional ages, Optional time, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, _
        Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, _
        Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, _
        Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, _
        Optional value15, Optional option16, Optional value16) As Variant
Attribute JOINT_PX.VB_Description = "Probability that the joint-life status (to the first death) survives the time"
Attribute JOINT_PX.VB_ProcData.VB_Invoke_Func = " \n20"
    JOINT_PX = XlactCall("JOINT_PX", Array(mortality, ages, time, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, option8, _
        value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, option16, _
        value16))
End Function

Public Function JOINT_QX(Optional mortality, Optional ages, Optional time, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, _
        Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, _
        Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, _
        Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, _
        Optional value15, Optional option16, Optional value16) As Variant
Attribute JOINT_QX.VB_Description = "Probability that the joint-life status (to the first death) fails within the time"
Attribute JOINT_QX.VB_ProcData.VB_Invoke_Func = " \n20"
    JOINT_QX = XlactCall("JOINT_QX", Array(mortality, ages, time, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, option8, _
        value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, option16, _
        value16))
End Function

Public Function JOINT_FORCE(Optional mortality, Optional ages, Optional time, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, _
        Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, _
        Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, _
        Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, _
        Optional value15, Optional option16, Optional value16) As Variant
Attribute JOINT_FORCE.VB_Description = "Force of failure of the joint-life status (to the first death) at the time"
Attribute JOINT_FORCE.VB_ProcData.VB_Invoke_Func = " \n20"
    JOINT_FORCE = XlactCall("JOINT_FORCE", Array(mortality, ages, time, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, option8, _
        value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, option16, _
        value16))
End Function

Public Function JOINT_EXPECTANCY(Optional mortality, Optional ages, Optional term, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, _
        Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, _
        Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, _
        Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, _
        Optional value15, Optional option16, Optional value16) As Variant
Attribute JOINT_EXPECTANCY.VB_Description = "Curtate expectation of the joint-life status (to the first death); complete with ""frequency"", 0"
Attribute JOINT_EXPECTANCY.VB_ProcData.VB_Invoke_Func = " \n20"
    JOINT_EXPECTANCY = XlactCall("JOINT_EXPECTANCY", Array(mortality, ages, term, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, option8, _
        value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, option16, _
        value16))
End Function

Public Function JOINT_NSP(Optional mortality, Optional ages, Optional interest, Optional term, Optional option1, Optional value1, Optional option2, Optional value2, _
        Optional option3, Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, _
        Optional option7, Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, _
        Optional option11, Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, _
        Optional option15, Optional value15, Optional option16, Optional value16) As Variant
Attribute JOINT_NSP.VB_Description = "Net single premium of an insurance on the joint-life status (to the first death)"
Attribute JOINT_NSP.VB_ProcData.VB_Invoke_Func = " \n20"
    JOINT_NSP = XlactCall("JOINT_NSP", Array(mortality, ages, interest, term, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, _
        value7, option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, _
        value15, option16, value16))
End Function

Public Function JOINT_ANNUITY(Optional mortality, Optional ages, Optional interest, Optional term, Optional option1, Optional value1, Optional option2, Optional value2, _
        Optional option3, Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, _
        Optional option7, Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, _
        Optional option11, Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, _
        Optional option15, Optional value15, Optional option16, Optional value16) As Variant
Attribute JOINT_ANNUITY.VB_Description = "Value of an annuity on the joint-life status (to the first death)"
Attribute JOINT_ANNUITY.VB_ProcData.VB_Invoke_Func = " \n20"
    JOINT_ANNUITY = XlactCall("JOINT_ANNUITY", Array(mortality, ages, interest, term, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, _
        value7, option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, _
        value15, option16, value16))
End Function

Public Function JOINT_PREMIUM(Optional mortality, Optional ages, Optional interest, Optional term, Optional option1, Optional value1, Optional option2, Optional value2, _
        Optional option3, Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, _
        Optional option7, Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, _
        Optional option11, Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, _
        Optional option15, Optional value15, Optional option16, Optional value16) As Variant
Attribute JOINT_PREMIUM.VB_Description = "Level yearly premium of an insurance on the joint-life status (to the first death); net unless expenses are given"
Attribute JOINT_PREMIUM.VB_ProcData.VB_Invoke_Func = " \n20"
    JOINT_PREMIUM = XlactCall("JOINT_PREMIUM", Array(mortality, ages, interest, term, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, _
        value7, option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, _
        value15, option16, value16))
End Function

Public Function JOINT_RESERVE(Optional mortality, Optional ages, Optional interest, Optional term, Optional time, Optional option1, Optional value1, Optional option2, _
        Optional value2, Optional option3, Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, _
        Optional value6, Optional option7, Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, _
        Optional value10, Optional option11, Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, _
        Optional value14, Optional option15, Optional value15, Optional option16, Optional value16) As Variant
Attribute JOINT_RESERVE.VB_Description = "Prospective reserve of an insurance on the joint-life status (to the first death), before a premium then due; ages are at issue"
Attribute JOINT_RESERVE.VB_ProcData.VB_Invoke_Func = " \n20"
    JOINT_RESERVE = XlactCall("JOINT_RESERVE", Array(mortality, ages, interest, term, time, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, _
        value7, option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, _
        value15, option16, value16))
End Function

Public Function JOINT_SCHEDULE(Optional mortality, Optional ages, Optional interest, Optional term, Optional option1, Optional value1, Optional option2, Optional value2, _
        Optional option3, Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, _
        Optional option7, Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, _
        Optional option11, Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, _
        Optional option15, Optional value15, Optional option16, Optional value16) As Variant
Attribute JOINT_SCHEDULE.VB_Description = "Reserves and the parts of the premium, period by period, of one insurance on the joint-life status (to the first death)"
Attribute JOINT_SCHEDULE.VB_ProcData.VB_Invoke_Func = " \n20"
    JOINT_SCHEDULE = XlactCall("JOINT_SCHEDULE", Array(mortality, ages, interest, term, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, _
        value7, option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, _
        value15, option16, value16))
End Function

Public Function LASTSURV_PX(Optional mortality, Optional ages, Optional time, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, _
        Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, _
        Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, _
        Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, _
        Optional value15, Optional option16, Optional value16) As Variant
Attribute LASTSURV_PX.VB_Description = "Probability that the last-survivor status (to the last death) survives the time"
Attribute LASTSURV_PX.VB_ProcData.VB_Invoke_Func = " \n20"
    LASTSURV_PX = XlactCall("LASTSURV_PX", Array(mortality, ages, time, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, option8, _
        value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, option16, _
        value16))
End Function

Public Function LASTSURV_QX(Optional mortality, Optional ages, Optional time, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, _
        Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, _
        Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, _
        Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, _
        Optional value15, Optional option16, Optional value16) As Variant
Attribute LASTSURV_QX.VB_Description = "Probability that the last-survivor status (to the last death) fails within the time"
Attribute LASTSURV_QX.VB_ProcData.VB_Invoke_Func = " \n20"
    LASTSURV_QX = XlactCall("LASTSURV_QX", Array(mortality, ages, time, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, option8, _
        value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, option16, _
        value16))
End Function

Public Function LASTSURV_FORCE(Optional mortality, Optional ages, Optional time, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, _
        Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, _
        Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, _
        Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, _
        Optional value15, Optional option16, Optional value16) As Variant
Attribute LASTSURV_FORCE.VB_Description = "Force of failure of the last-survivor status (to the last death) at the time"
Attribute LASTSURV_FORCE.VB_ProcData.VB_Invoke_Func = " \n20"
    LASTSURV_FORCE = XlactCall("LASTSURV_FORCE", Array(mortality, ages, time, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, option8, _
        value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, option16, _
        value16))
End Function

Public Function LASTSURV_EXPECTANCY(Optional mortality, Optional ages, Optional term, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, _
        Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, _
        Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, _
        Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, _
        Optional value15, Optional option16, Optional value16) As Variant
Attribute LASTSURV_EXPECTANCY.VB_Description = "Curtate expectation of the last-survivor status (to the last death); complete with ""frequency"", 0"
Attribute LASTSURV_EXPECTANCY.VB_ProcData.VB_Invoke_Func = " \n20"
    LASTSURV_EXPECTANCY = XlactCall("LASTSURV_EXPECTANCY", Array(mortality, ages, term, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, option8, _
        value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, option16, _
        value16))
End Function

Public Function LASTSURV_NSP(Optional mortality, Optional ages, Optional interest, Optional term, Optional option1, Optional value1, Optional option2, Optional value2, _
        Optional option3, Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, _
        Optional option7, Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, _
        Optional option11, Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, _
        Optional option15, Optional value15, Optional option16, Optional value16) As Variant
Attribute LASTSURV_NSP.VB_Description = "Net single premium of an insurance on the last-survivor status (to the last death)"
Attribute LASTSURV_NSP.VB_ProcData.VB_Invoke_Func = " \n20"
    LASTSURV_NSP = XlactCall("LASTSURV_NSP", Array(mortality, ages, interest, term, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, _
        value7, option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, _
        value15, option16, value16))
End Function

Public Function LASTSURV_ANNUITY(Optional mortality, Optional ages, Optional interest, Optional term, Optional option1, Optional value1, Optional option2, Optional value2, _
        Optional option3, Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, _
        Optional option7, Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, _
        Optional option11, Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, _
        Optional option15, Optional value15, Optional option16, Optional value16) As Variant
Attribute LASTSURV_ANNUITY.VB_Description = "Value of an annuity on the last-survivor status (to the last death)"
Attribute LASTSURV_ANNUITY.VB_ProcData.VB_Invoke_Func = " \n20"
    LASTSURV_ANNUITY = XlactCall("LASTSURV_ANNUITY", Array(mortality, ages, interest, term, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, _
        value7, option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, _
        value15, option16, value16))
End Function

Public Function LASTSURV_PREMIUM(Optional mortality, Optional ages, Optional interest, Optional term, Optional option1, Optional value1, Optional option2, Optional value2, _
        Optional option3, Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, _
        Optional option7, Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, _
        Optional option11, Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, _
        Optional option15, Optional value15, Optional option16, Optional value16) As Variant
Attribute LASTSURV_PREMIUM.VB_Description = "Level yearly premium of an insurance on the last-survivor status (to the last death); net unless expenses are given"
Attribute LASTSURV_PREMIUM.VB_ProcData.VB_Invoke_Func = " \n20"
    LASTSURV_PREMIUM = XlactCall("LASTSURV_PREMIUM", Array(mortality, ages, interest, term, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, _
        value7, option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, _
        value15, option16, value16))
End Function

Public Function LASTSURV_RESERVE(Optional mortality, Optional ages, Optional interest, Optional term, Optional time, Optional option1, Optional value1, Optional option2, _
        Optional value2, Optional option3, Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, _
        Optional value6, Optional option7, Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, _
        Optional value10, Optional option11, Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, _
        Optional value14, Optional option15, Optional value15, Optional option16, Optional value16) As Variant
Attribute LASTSURV_RESERVE.VB_Description = "Prospective reserve of an insurance on the last-survivor status (to the last death), before a premium then due; ages are at issue"
Attribute LASTSURV_RESERVE.VB_ProcData.VB_Invoke_Func = " \n20"
    LASTSURV_RESERVE = XlactCall("LASTSURV_RESERVE", Array(mortality, ages, interest, term, time, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, _
        value7, option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, _
        value15, option16, value16))
End Function

Public Function LASTSURV_SCHEDULE(Optional mortality, Optional ages, Optional interest, Optional term, Optional option1, Optional value1, Optional option2, Optional value2, _
        Optional option3, Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, _
        Optional option7, Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, _
        Optional option11, Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, _
        Optional option15, Optional value15, Optional option16, Optional value16) As Variant
Attribute LASTSURV_SCHEDULE.VB_Description = "Reserves and the parts of the premium, period by period, of one insurance on the last-survivor status (to the last death)"
Attribute LASTSURV_SCHEDULE.VB_ProcData.VB_Invoke_Func = " \n20"
    LASTSURV_SCHEDULE = XlactCall("LASTSURV_SCHEDULE", Array(mortality, ages, interest, term, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, _
        value7, option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, _
        value15, option16, value16))
End Function

Public Function REVERSIONARY_ANNUITY(Optional mortality, Optional ages, Optional interest, Optional term, Optional option1, Optional value1, Optional option2, Optional value2, _
        Optional option3, Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, _
        Optional option7, Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, _
        Optional option11, Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, _
        Optional option15, Optional value15, Optional option16, Optional value16) As Variant
Attribute REVERSIONARY_ANNUITY.VB_Description = "Value of an annuity paid to the second life after the first has died"
Attribute REVERSIONARY_ANNUITY.VB_ProcData.VB_Invoke_Func = " \n20"
    REVERSIONARY_ANNUITY = XlactCall("REVERSIONARY_ANNUITY", Array(mortality, ages, interest, term, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, _
        value7, option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, _
        value15, option16, value16))
End Function

Public Function CONTINGENT_NSP(Optional mortality, Optional ages, Optional interest, Optional term, Optional option1, Optional value1, Optional option2, Optional value2, _
        Optional option3, Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, _
        Optional option7, Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, _
        Optional option11, Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, _
        Optional option15, Optional value15, Optional option16, Optional value16) As Variant
Attribute CONTINGENT_NSP.VB_Description = "Net single premium of an insurance paid on the first life's death, if it dies first"
Attribute CONTINGENT_NSP.VB_ProcData.VB_Invoke_Func = " \n20"
    CONTINGENT_NSP = XlactCall("CONTINGENT_NSP", Array(mortality, ages, interest, term, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, _
        value7, option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, _
        value15, option16, value16))
End Function

Public Function FRECHET_BOUNDS(Optional mortality, Optional ages, Optional interest, Optional term, Optional option1, Optional value1, Optional option2, Optional value2, _
        Optional option3, Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, _
        Optional option7, Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, _
        Optional option11, Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, _
        Optional option15, Optional value15, Optional option16, Optional value16) As Variant
Attribute FRECHET_BOUNDS.VB_Description = "The least and greatest annuity, insurance and premium over every dependence of the lives"
Attribute FRECHET_BOUNDS.VB_ProcData.VB_Invoke_Func = " \n20"
    FRECHET_BOUNDS = XlactCall("FRECHET_BOUNDS", Array(mortality, ages, interest, term, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, _
        value7, option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, _
        value15, option16, value16))
End Function

Public Function TABLE_READ(Optional range, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, Optional value3, Optional option4, _
        Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, Optional value7, Optional option8, _
        Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, Optional value11, Optional option12, _
        Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, Optional value15, Optional option16, _
        Optional value16) As Variant
Attribute TABLE_READ.VB_Description = "The clean table that the other functions would read from a range, or how they read it"
Attribute TABLE_READ.VB_ProcData.VB_Invoke_Func = " \n20"
    TABLE_READ = XlactCall("TABLE_READ", Array(range, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, option8, value8, _
        option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, option16, value16))
End Function

Public Function LIFE_TABLE(Optional mortality, Optional interest, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, Optional value3, _
        Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, Optional value7, _
        Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, Optional value11, _
        Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, Optional value15, _
        Optional option16, Optional value16) As Variant
Attribute LIFE_TABLE.VB_Description = "A table's qx, px, lx, dx and ex; with interest also its commutation functions"
Attribute LIFE_TABLE.VB_ProcData.VB_Invoke_Func = " \n20"
    LIFE_TABLE = XlactCall("LIFE_TABLE", Array(mortality, interest, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, option8, _
        value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, option16, _
        value16))
End Function

Public Function GOMPERTZ_LAW(Optional B, Optional c, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, Optional value3, Optional option4, _
        Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, Optional value7, Optional option8, _
        Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, Optional value11, Optional option12, _
        Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, Optional value15, Optional option16, _
        Optional value16) As Variant
Attribute GOMPERTZ_LAW.VB_Description = "Gompertz's law, with force B c^x, as text to use as mortality"
Attribute GOMPERTZ_LAW.VB_ProcData.VB_Invoke_Func = " \n20"
    GOMPERTZ_LAW = XlactCall("GOMPERTZ_LAW", Array(B, c, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, option8, value8, option9, _
        value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, option16, value16))
End Function

Public Function MAKEHAM_LAW(Optional A, Optional B, Optional c, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, Optional value3, _
        Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, Optional value7, _
        Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, Optional value11, _
        Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, Optional value15, _
        Optional option16, Optional value16) As Variant
Attribute MAKEHAM_LAW.VB_Description = "Makeham's law, with force A + B c^x, as text to use as mortality"
Attribute MAKEHAM_LAW.VB_ProcData.VB_Invoke_Func = " \n20"
    MAKEHAM_LAW = XlactCall("MAKEHAM_LAW", Array(A, B, c, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, option8, value8, _
        option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, option16, value16))
End Function

Public Function GOMPERTZ_FIT(Optional mortality, Optional from_age, Optional to_age, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, _
        Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, _
        Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, _
        Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, _
        Optional value15, Optional option16, Optional value16) As Variant
Attribute GOMPERTZ_FIT.VB_Description = "Gompertz's law fitted to a table, by least squares on ln(-ln p)"
Attribute GOMPERTZ_FIT.VB_ProcData.VB_Invoke_Func = " \n20"
    GOMPERTZ_FIT = XlactCall("GOMPERTZ_FIT", Array(mortality, from_age, to_age, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, _
        option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, _
        option16, value16))
End Function

Public Function MAKEHAM_FIT(Optional mortality, Optional from_age, Optional to_age, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, _
        Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, _
        Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, _
        Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, _
        Optional value15, Optional option16, Optional value16) As Variant
Attribute MAKEHAM_FIT.VB_Description = "Makeham's law fitted to a table, by least squares on ln(-ln p)"
Attribute MAKEHAM_FIT.VB_ProcData.VB_Invoke_Func = " \n20"
    MAKEHAM_FIT = XlactCall("MAKEHAM_FIT", Array(mortality, from_age, to_age, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, _
        option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, _
        option16, value16))
End Function

Public Function GOMPERTZ_AGE(Optional mortality, Optional ages, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, Optional value3, _
        Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, Optional value7, _
        Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, Optional value11, _
        Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, Optional value15, _
        Optional option16, Optional value16) As Variant
Attribute GOMPERTZ_AGE.VB_Description = "The single age that is equivalent to a joint life under a Gompertz law"
Attribute GOMPERTZ_AGE.VB_ProcData.VB_Invoke_Func = " \n20"
    GOMPERTZ_AGE = XlactCall("GOMPERTZ_AGE", Array(mortality, ages, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, option8, _
        value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, option16, _
        value16))
End Function

Public Function MDT_BUILD(Optional rates, Optional radix, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, Optional value3, _
        Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, Optional value7, _
        Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, Optional value11, _
        Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, Optional value15, _
        Optional option16, Optional value16) As Variant
Attribute MDT_BUILD.VB_Description = "A multiple-decrement table from each cause's independent rates"
Attribute MDT_BUILD.VB_ProcData.VB_Invoke_Func = " \n20"
    MDT_BUILD = XlactCall("MDT_BUILD", Array(rates, radix, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, option8, value8, _
        option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, option16, value16))
End Function

Public Function MDT_SINGLE(Optional table, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, Optional value3, Optional option4, _
        Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, Optional value7, Optional option8, _
        Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, Optional value11, Optional option12, _
        Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, Optional value15, Optional option16, _
        Optional value16) As Variant
Attribute MDT_SINGLE.VB_Description = "Each cause's independent rates, from a multiple-decrement table"
Attribute MDT_SINGLE.VB_ProcData.VB_Invoke_Func = " \n20"
    MDT_SINGLE = XlactCall("MDT_SINGLE", Array(table, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, option8, value8, _
        option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, option16, value16))
End Function

Public Function MDT_PX(Optional table, Optional age, Optional time, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, Optional value3, _
        Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, Optional value7, _
        Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, Optional value11, _
        Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, Optional value15, _
        Optional option16, Optional value16) As Variant
Attribute MDT_PX.VB_Description = "Probability of remaining in the table for the time"
Attribute MDT_PX.VB_ProcData.VB_Invoke_Func = " \n20"
    MDT_PX = XlactCall("MDT_PX", Array(table, age, time, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, option8, _
        value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, option16, _
        value16))
End Function

Public Function MDT_QX(Optional table, Optional age, Optional time, Optional cause, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, _
        Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, _
        Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, _
        Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, _
        Optional value15, Optional option16, Optional value16) As Variant
Attribute MDT_QX.VB_Description = "Probability of leaving within the time, by one cause or by any"
Attribute MDT_QX.VB_ProcData.VB_Invoke_Func = " \n20"
    MDT_QX = XlactCall("MDT_QX", Array(table, age, time, cause, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, _
        option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, _
        option16, value16))
End Function

Public Function MDT_CAUSES(Optional table, Optional age, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, Optional value3, _
        Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, Optional value7, _
        Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, Optional value11, _
        Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, Optional value15, _
        Optional option16, Optional value16) As Variant
Attribute MDT_CAUSES.VB_Description = "A row with the probability of each cause, given exit in that year of age"
Attribute MDT_CAUSES.VB_ProcData.VB_Invoke_Func = " \n20"
    MDT_CAUSES = XlactCall("MDT_CAUSES", Array(table, age, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, option8, value8, _
        option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, option16, value16))
End Function

Public Function MDT_COHORT(Optional table, Optional age, Optional lives, Optional term, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, _
        Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, _
        Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, _
        Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, _
        Optional value15, Optional option16, Optional value16) As Variant
Attribute MDT_COHORT.VB_Description = "The mean and variance of the number who leave by each cause, and who remain"
Attribute MDT_COHORT.VB_ProcData.VB_Invoke_Func = " \n20"
    MDT_COHORT = XlactCall("MDT_COHORT", Array(table, age, lives, term, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, _
        option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, _
        option16, value16))
End Function

Public Function MDT_NSP(Optional table, Optional age, Optional interest, Optional term, Optional benefits, Optional option1, Optional value1, Optional option2, _
        Optional value2, Optional option3, Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, _
        Optional value6, Optional option7, Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, _
        Optional value10, Optional option11, Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, _
        Optional value14, Optional option15, Optional value15, Optional option16, Optional value16) As Variant
Attribute MDT_NSP.VB_Description = "Net single premium of benefits that depend on the cause of exit"
Attribute MDT_NSP.VB_ProcData.VB_Invoke_Func = " \n20"
    MDT_NSP = XlactCall("MDT_NSP", Array(table, age, interest, term, benefits, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, _
        value7, option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, _
        value15, option16, value16))
End Function

Public Function MDT_ANNUITY(Optional table, Optional age, Optional interest, Optional term, Optional option1, Optional value1, Optional option2, Optional value2, _
        Optional option3, Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, _
        Optional option7, Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, _
        Optional option11, Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, _
        Optional option15, Optional value15, Optional option16, Optional value16) As Variant
Attribute MDT_ANNUITY.VB_Description = "Value of an annuity that is paid while in the table"
Attribute MDT_ANNUITY.VB_ProcData.VB_Invoke_Func = " \n20"
    MDT_ANNUITY = XlactCall("MDT_ANNUITY", Array(table, age, interest, term, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, _
        option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, _
        option16, value16))
End Function

Public Function MDT_PREMIUM(Optional table, Optional age, Optional interest, Optional term, Optional benefits, Optional option1, Optional value1, Optional option2, _
        Optional value2, Optional option3, Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, _
        Optional value6, Optional option7, Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, _
        Optional value10, Optional option11, Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, _
        Optional value14, Optional option15, Optional value15, Optional option16, Optional value16) As Variant
Attribute MDT_PREMIUM.VB_Description = "Net level yearly premium for benefits that depend on the cause of exit"
Attribute MDT_PREMIUM.VB_ProcData.VB_Invoke_Func = " \n20"
    MDT_PREMIUM = XlactCall("MDT_PREMIUM", Array(table, age, interest, term, benefits, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, _
        value7, option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, _
        value15, option16, value16))
End Function

Public Function MDT_RESERVE(Optional table, Optional age, Optional interest, Optional term, Optional benefits, Optional time, Optional option1, Optional value1, Optional option2, _
        Optional value2, Optional option3, Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, _
        Optional value6, Optional option7, Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, _
        Optional value10, Optional option11, Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, _
        Optional value14, Optional option15, Optional value15, Optional option16, Optional value16) As Variant
Attribute MDT_RESERVE.VB_Description = "Net reserve of a member who is still in the table, before a premium then due"
Attribute MDT_RESERVE.VB_ProcData.VB_Invoke_Func = " \n20"
    MDT_RESERVE = XlactCall("MDT_RESERVE", Array(table, age, interest, term, benefits, time, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, _
        option7, value7, option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, _
        option15, value15, option16, value16))
End Function

Public Function AGG_CLAIMS(Optional q, Optional benefit, Optional group, Optional shock, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, _
        Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, _
        Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, _
        Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, _
        Optional value15, Optional option16, Optional value16) As Variant
Attribute AGG_CLAIMS.VB_Description = "The exact distribution of a portfolio's total claims, with groups that share a shock"
Attribute AGG_CLAIMS.VB_ProcData.VB_Invoke_Func = " \n20"
    AGG_CLAIMS = XlactCall("AGG_CLAIMS", Array(q, benefit, group, shock, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, _
        option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, _
        option16, value16))
End Function

Public Function AGG_STATS(Optional q, Optional benefit, Optional group, Optional shock, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, _
        Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, _
        Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, _
        Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, _
        Optional value15, Optional option16, Optional value16) As Variant
Attribute AGG_STATS.VB_Description = "The moments, quantile and TVaR of a portfolio's total claims"
Attribute AGG_STATS.VB_ProcData.VB_Invoke_Func = " \n20"
    AGG_STATS = XlactCall("AGG_STATS", Array(q, benefit, group, shock, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, _
        option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, _
        option16, value16))
End Function

Public Function AGG_QUANTILE(Optional distribution, Optional level, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, Optional value3, _
        Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, Optional value7, _
        Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, Optional value11, _
        Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, Optional value15, _
        Optional option16, Optional value16) As Variant
Attribute AGG_QUANTILE.VB_Description = "The least total claim whose cumulative probability reaches the level"
Attribute AGG_QUANTILE.VB_ProcData.VB_Invoke_Func = " \n20"
    AGG_QUANTILE = XlactCall("AGG_QUANTILE", Array(distribution, level, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, option8, _
        value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, option16, _
        value16))
End Function

Public Function AGG_TVAR(Optional distribution, Optional level, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, Optional value3, _
        Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, Optional value7, _
        Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, Optional value11, _
        Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, Optional value15, _
        Optional option16, Optional value16) As Variant
Attribute AGG_TVAR.VB_Description = "Tail value at risk: the mean total claim in the worst (1 - level) of outcomes"
Attribute AGG_TVAR.VB_ProcData.VB_Invoke_Func = " \n20"
    AGG_TVAR = XlactCall("AGG_TVAR", Array(distribution, level, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, option8, _
        value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, option16, _
        value16))
End Function

Public Function AGG_STOPLOSS(Optional distribution, Optional retention, Optional limit, Optional option1, Optional value1, Optional option2, Optional value2, Optional option3, _
        Optional value3, Optional option4, Optional value4, Optional option5, Optional value5, Optional option6, Optional value6, Optional option7, _
        Optional value7, Optional option8, Optional value8, Optional option9, Optional value9, Optional option10, Optional value10, Optional option11, _
        Optional value11, Optional option12, Optional value12, Optional option13, Optional value13, Optional option14, Optional value14, Optional option15, _
        Optional value15, Optional option16, Optional value16) As Variant
Attribute AGG_STOPLOSS.VB_Description = "Net stop-loss premium: the mean excess of total claims over the retention, up to the limit"
Attribute AGG_STOPLOSS.VB_ProcData.VB_Invoke_Func = " \n20"
    AGG_STOPLOSS = XlactCall("AGG_STOPLOSS", Array(distribution, retention, limit, option1, value1, option2, value2, option3, value3, option4, value4, option5, value5, option6, value6, option7, value7, _
        option8, value8, option9, value9, option10, value10, option11, value11, option12, value12, option13, value13, option14, value14, option15, value15, _
        option16, value16))
End Function

Public Function XLACT_HELP(Optional function_name) As Variant
Attribute XLACT_HELP.VB_Description = "The list of functions, or one function's arguments and options"
Attribute XLACT_HELP.VB_ProcData.VB_Invoke_Func = " \n20"
    XLACT_HELP = XlactCall("XLACT_HELP", Array(function_name))
End Function

Public Function XLACT_TABLES(Optional search) As Variant
Attribute XLACT_TABLES.VB_Description = "The named tables; a search also covers the SOA collection, where it is installed"
Attribute XLACT_TABLES.VB_ProcData.VB_Invoke_Func = " \n20"
    XLACT_TABLES = XlactCall("XLACT_TABLES", Array(search))
End Function

Public Function XLACT_WHY(Optional cell) As Variant
Attribute XLACT_WHY.VB_Description = "The reason for the error in a cell"
Attribute XLACT_WHY.VB_ProcData.VB_Invoke_Func = " \n20"
    XLACT_WHY = XlactWhy(cell)
End Function

Public Function XLACT_VERSION() As Variant
Attribute XLACT_VERSION.VB_Description = "The version of xlactuary"
Attribute XLACT_VERSION.VB_ProcData.VB_Invoke_Func = " \n20"
    XLACT_VERSION = XlactCall("XLACT_VERSION", Array())
End Function
